// Package paste reads a request as someone's code sent it: raw HTTP from a log,
// or a curl command. A paste is seldom byte for byte, so it says what it assumed
// and lists the other ways in which the body can be read.
package paste

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"sigpost/internal/convert/curl"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/text/textfile"
	"sigpost/internal/text/weburl"
)

// MaxSize is the largest paste, in bytes.
const MaxSize = 16 << 20

// Paste is a request that was read from text.
type Paste struct {
	// Request has the first of the Readings as its body.
	Request eval.Request
	// Readings are the bodies that fit the paste equally well, likeliest first.
	// There is at least one.
	Readings []Reading
	// Notes say what was assumed or repaired. They quote no value.
	Notes []string
	// LineEndsUnsure is set if the body has line breaks, and nothing in the
	// paste shows whether copying changed them.
	LineEndsUnsure bool
}

// Reading is one way to read the body.
type Reading struct {
	Body string
	// Note says how Body differs from the pasted text, if that is worth saying.
	Note string
}

// Parse reads raw HTTP or a curl command. readFile fetches the body of a command
// that says @FILE; if it is nil, such a command is refused.
func Parse(data []byte, readFile func(name string) ([]byte, error)) (*Paste, error) {
	if len(data) > MaxSize {
		return nil, fmt.Errorf("the request is larger than the limit of %d MiB", MaxSize>>20)
	}
	data, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	text, p := string(data), &Paste{}
	if strings.TrimSpace(text) == "" {
		return nil, errors.New("there is no request; give raw HTTP or a curl command")
	}
	if start := findRequestLine(text); start >= 0 && !startsWithCurl(text, start) {
		err = p.readHTTP(text[start:])
	} else {
		err = p.readCurl(text, readFile)
	}
	if err != nil {
		return nil, err
	}
	if _, err := weburl.Split(p.Request.URL); err != nil {
		return nil, err
	}
	if body := p.Readings[0].Body; !utf8.ValidString(body) && strings.Contains(p.header("Content-Type"), "json") {
		p.note("The JSON body is not UTF-8. If it was sent as UTF-8, save the paste so too.")
	}
	if strings.Contains(text, "${SIGPOST_VAR_") {
		p.note("A reference to a SIGPOST_VAR_ variable was taken as the text that was sent. If sigpost exported this request, export it with --reveal.")
	}
	p.Request.Body = eval.Plain(p.Readings[0].Body)
	return p, nil
}

// startsWithCurl reports whether the line at start is inside a curl command, as
// opposed to the output of curl -v that follows one.
func startsWithCurl(text string, start int) bool {
	return curl.Detect(text) && !strings.HasPrefix(text[start:], ">")
}

func (p *Paste) note(format string, args ...any) {
	p.Notes = append(p.Notes, fmt.Sprintf(format, args...))
}

func (p *Paste) addHeader(name, value string) {
	p.Request.Headers = append(p.Request.Headers, eval.Header{Name: name, Value: eval.Plain(value)})
}

func (p *Paste) header(name string) string {
	value, _ := p.Request.Header(name)
	return value.Reveal()
}

func (p *Paste) readCurl(text string, readFile func(string) ([]byte, error)) error {
	command, err := curl.Parse(text)
	switch {
	case err != nil && !curl.Detect(text):
		return errors.New("found no request; it should start with a line such as POST /path HTTP/1.1, or with the word curl")
	case err != nil:
		return err
	case len(command.Variables) > 0 && strings.HasPrefix(command.Variables[0], "SIGPOST_VAR_"):
		return fmt.Errorf("the command uses $%s, so it does not show what was sent; export it with --reveal", command.Variables[0])
	case len(command.Variables) > 0:
		return fmt.Errorf("the command uses $%s, so it does not show what was sent; put the value in its place", command.Variables[0])
	case len(command.Parts) > 0:
		return errors.New("curl -F makes up a new boundary each time, so the command does not show what was sent; paste the raw request")
	case command.BodyFile != "" && (readFile == nil || command.BodyFile == "-"):
		return fmt.Errorf("the command takes its body from @%s; put the body itself after --data-binary", command.BodyFile)
	case command.BodyFile != "":
		content, err := readFile(command.BodyFile)
		if err != nil {
			return fmt.Errorf("reading the command's body: %w", err)
		}
		command.SetBodyFile(content)
	}
	p.Request.Method, p.Request.URL = strings.ToUpper(command.Method), eval.Plain(command.URL)
	for _, h := range command.Headers {
		p.addHeader(h.Name, h.Value)
	}
	p.Notes, p.Readings = command.Notes, []Reading{{Body: command.Body}}
	p.LineEndsUnsure = command.BodyFile == "" && strings.Contains(command.Body, "\n")
	return nil
}
