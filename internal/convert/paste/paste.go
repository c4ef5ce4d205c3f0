// Package paste reads requests from whatever people hold: a log, a mail, a
// debugger's output, a command, a data structure or a table copied from a viewer.
//
// It goes by the kind of text and not by the tool that wrote it:
//
//   - a transcript has the bytes that were sent, in quotes or as a dump;
//   - a command or a call says how to send them (curl, fetch, PowerShell);
//   - a structure has members named like url, headers and body;
//   - a sheet has a request line or labels, then headers, then a body, perhaps
//     with a margin such as a logger's prefix on each line.
//
// A paste is seldom byte for byte. So a [Paste] has each of the [Reading]s that
// undo what copying may have done, and a [Doubt] for each part that is cut,
// masked or absent. Whoever judges the request must not blame its sender for those.
package paste

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/text/textfile"
)

const (
	// MaxSize is the largest paste, in bytes.
	MaxSize = 16 << 20
	// MaxRequests is how many requests one paste may hold.
	MaxRequests = 500

	maxHeaders  = 1000
	maxReadings = 64
)

// ErrNoRequest means that the text holds nothing that looks like a request.
var ErrNoRequest = errors.New("found no request; give raw HTTP, a curl command, a log, a HAR file, or at least the headers and the body")

// Paste is a request that was read from text.
type Paste struct {
	// Request is that of the first of the Readings.
	Request eval.Request
	// Form says what the text is, such as "a curl command".
	Form string
	// Line is where the request starts, counting from 1.
	Line int
	// Readings are the requests that fit the text, likeliest first. There is at
	// least one.
	Readings []Reading
	// Doubts are the parts that the text does not show for certain.
	Doubts []Doubt
	// Notes say what was assumed in every reading. They quote no value.
	Notes []string
	// Length is the size that the text states for the body, or -1.
	Length int
}

// Reading is one way to read a paste.
type Reading struct {
	Request eval.Request
	// Notes say how it differs from the text as it stands.
	Notes []string
}

// Part is a part of a request.
type Part string

// The parts that can be in doubt.
const (
	Method  Part = "method"
	URL     Part = "url"
	Host    Part = "host"
	Header  Part = "header"
	Headers Part = "headers" // there may be more than the text has
	Body    Part = "body"
)

// State is what became of a part.
type State int

// The states, from the least harm to the most.
const (
	// Repaired parts were damaged, and one of the readings has probably undone it.
	Repaired State = iota
	// Masked parts look redacted, unless they were sent so.
	Masked
	// Altered parts are not as they were sent, and no repair fits.
	Altered
	// Absent parts have a stand-in in the readings.
	Absent
)

// Doubt is a part of a request that the text does not show for certain.
type Doubt struct {
	Part Part
	// Name is that of the header.
	Name  string
	State State
	// Reason is a clause that says what is wrong with the paste. It quotes no value.
	Reason string
	// Ask completes "Ask the sender for …".
	Ask string
}

// Parse returns the first request of [ParseAll].
func Parse(data []byte, readFile func(name string) ([]byte, error)) (*Paste, error) {
	pastes, err := ParseAll(data, readFile)
	if err != nil {
		return nil, err
	}
	return pastes[0], nil
}

// ParseAll returns every request in the text, and at least one. readFile fetches
// the body of a command that says @FILE, and may be nil.
func ParseAll(data []byte, readFile func(name string) ([]byte, error)) ([]*Paste, error) {
	if len(data) > MaxSize {
		return nil, fmt.Errorf("the request is larger than the limit of %d MiB", MaxSize>>20)
	}
	data, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	text := string(data)
	if strings.TrimSpace(text) == "" {
		return nil, errors.New("there is no request, since the text is empty")
	}
	if !strings.Contains(text, "\n") {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	drafts, err := findDrafts(withoutLayers(text), readFile)
	if err != nil {
		return nil, err
	}
	var pastes []*Paste
	for _, d := range drafts {
		p, failure := d.finish()
		if failure != nil {
			err = fmt.Errorf("line %d: %w", d.line, failure)
			continue
		}
		pastes = append(pastes, p)
	}
	if len(pastes) == 0 {
		return nil, err
	}
	if err != nil {
		pastes[0].Notes = append(pastes[0].Notes, "Another request could not be read, at "+err.Error()+".")
	}
	return pastes, nil
}

// Lacks reports whether the text does not show a part at all.
func (p *Paste) Lacks(part Part) bool {
	return slices.ContainsFunc(p.Doubts, func(d Doubt) bool { return d.Part == part && d.State == Absent })
}

// SetMethod replaces the method, for someone who knows it.
func (p *Paste) SetMethod(method string) {
	p.settle(func(r *eval.Request) { r.Method = strings.ToUpper(method) }, Method)
}

// SetURL replaces the URL, for someone who knows it. A path keeps the host.
func (p *Paste) SetURL(url string) error {
	settled := []Part{URL, Host}
	if strings.HasPrefix(url, "/") {
		url = originOf(p.Request.URL.Reveal()) + url
		settled = []Part{URL}
	}
	if err := checkURL(url); err != nil {
		return err
	}
	p.settle(func(r *eval.Request) { r.URL = eval.Plain(url) }, settled...)
	return nil
}

func (p *Paste) settle(change func(*eval.Request), parts ...Part) {
	for i := range p.Readings {
		change(&p.Readings[i].Request)
	}
	p.Request = p.Readings[0].Request
	p.Doubts = slices.DeleteFunc(p.Doubts, func(d Doubt) bool { return slices.Contains(parts, d.Part) })
}
