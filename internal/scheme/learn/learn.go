// Package learn writes a scheme from signed example requests and their secret.
//
// It finds what may be the signature, the time, the nonce and the ids in each
// example. It then needs the canonical string: the text that was signed. If that
// is not given, it searches the usual forms, the likeliest first. Package explain
// says what the text is made of, and the scheme must then give every example's
// signature. Where the examples allow more than one reading, the result says so.
package learn

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"sigpost/internal/scheme/explain"
)

// SecretName is what a learnt scheme calls the secret.
const SecretName = "secret"

// Limits on one attempt.
const (
	MaxExamples = 20
	// MaxText bounds the canonical string.
	MaxText = 1 << 20
	// TimeLimit ends a search.
	TimeLimit = 40 * time.Second
)

// Input is what there is to learn from.
type Input struct {
	// Name is the scheme's.
	Name     string
	Examples []Example
	Secret   string
	// Variables are other values that may be signed, such as an account's id.
	Variables map[string]string
	// Canonical is the text that was signed in the first example, if that is known.
	Canonical string
	// MostParts bounds the search below its usual depth, if it is not zero.
	MostParts int
	// Progress, if set, is called a few times a second during a search.
	Progress func(Progress)
}

// Example is a signed request.
type Example struct {
	// Name is for messages.
	Name string
	// Readings are the requests that it may be, the likeliest first.
	Readings []explain.Request
}

// Progress is how far a search has come.
type Progress struct {
	// Parts is the most that the texts being tried have.
	Parts int
	// Tried counts the forms so far, of Total.
	Tried, Total int64
}

// Result is a scheme that gives the signature of every example.
type Result struct {
	// Source is the scheme's file. It holds neither the secret nor an example.
	Source []byte `json:"-"`
	// Parts describes each part of the signed text, in order.
	Parts []Part `json:"parts"`
	// Method says how that text becomes the signature, and Place where that goes.
	Method string `json:"method"`
	Place  string `json:"place"`
	// Inputs are the scheme's variables beside the secret, with the first example's values.
	Inputs []Value `json:"-"`
	// Writes lists the headers and parameters that the scheme adds.
	Writes    []Place    `json:"-"`
	Unsettled []Question `json:"unsettled"`
	// Tried counts the forms that the search went through.
	Tried int64 `json:"tried"`
}

// Part is a part of the signed text.
type Part struct {
	Label string `json:"label"`
	// Expr is its expression, or its quoted text if it is fixed.
	Expr string `json:"expression"`
}

// Value is a variable and its value.
type Value struct {
	Name, Value string
	IsSecret    bool
}

// Question is something that the examples cannot tell.
type Question struct {
	What string `json:"what"`
	// Settle describes the example that would tell.
	Settle string `json:"settle"`
}

// NoFitError says that nothing gives the examples' signatures.
type NoFitError struct {
	Reason string
	// Tried says what was tried, a line each.
	Tried []string
}

func (e *NoFitError) Error() string { return e.Reason }

// Learn returns the scheme that signs the examples. If there is none that it can
// find, the error is a [*NoFitError].
func Learn(ctx context.Context, input Input) (*Result, error) {
	if err := input.check(); err != nil {
		return nil, err
	}
	l := &learner{Input: input}
	lead, err := l.crackLead(ctx)
	if err != nil {
		return nil, err
	}
	solved := []*example{lead}
	for i, other := range input.Examples {
		if i == lead.index {
			continue
		}
		found, err := l.follow(ctx, solved, i)
		if err != nil {
			return nil, err
		}
		if found == nil {
			return nil, l.mismatch(lead, other)
		}
		solved = append(solved, found)
	}
	return l.write(solved)
}

func (input Input) check() error {
	switch {
	case input.Secret == "":
		return errors.New("the secret is empty")
	case len(input.Examples) == 0:
		return errors.New("there is no example")
	case len(input.Examples) > MaxExamples:
		return fmt.Errorf("there are %d examples; give at most %d, as different as can be", len(input.Examples), MaxExamples)
	case len(input.Canonical) > MaxText:
		return fmt.Errorf("the canonical string is longer than %d MiB", MaxText>>20)
	}
	return nil
}

type learner struct {
	Input
	tried int64
}

// crackLead finds the signed text of one example: the first if its text is given,
// and otherwise the one with most in it.
func (l *learner) crackLead(ctx context.Context) (*example, error) {
	at := 0
	for i, e := range l.Examples {
		if l.Canonical == "" && fullness(e.Readings[0]) > fullness(l.Examples[at].Readings[0]) {
			at = i
		}
	}
	readings := l.readings(at)
	if len(readings[0].signatures) == 0 {
		return nil, &NoFitError{
			Reason: l.Examples[at].Name + " holds nothing that looks like a signature",
			Tried:  []string{"Its headers, query and body were searched for hex or Base64 of 16, 20, 32, 48 or 64 bytes."},
		}
	}
	if l.Canonical != "" {
		return l.crackGiven(readings)
	}
	for _, e := range readings {
		if e.solveAmong(e.guesses(), seals(l.Secret, false)) {
			return e, nil
		}
	}
	for _, e := range readings[1:] {
		if found, err := l.search(ctx, e, nil, quickParts-1); found || err != nil {
			return e, err
		}
	}
	found, err := l.search(ctx, readings[0], nil, l.MostParts)
	if err == nil && !found {
		err = l.nothingFits(readings[0])
	}
	return readings[0], err
}

func fullness(r explain.Request) int {
	count := 0
	if r.Body != "" {
		count += 2
	}
	if strings.Contains(r.URL, "?") {
		count++
	}
	return count
}

func (l *learner) readings(index int) []*example {
	const most = 4
	var all []*example
	for _, request := range l.Examples[index].Readings[:min(most, len(l.Examples[index].Readings))] {
		all = append(all, l.inspect(index, request))
	}
	// Spaces after a body are likelier to come from copying than to have been signed.
	if request := all[0].whole; strings.HasSuffix(strings.TrimRight(request.Body, "\r\n"), " ") {
		request.Body = strings.TrimRight(request.Body, " \t\r\n")
		all = slices.Insert(all, 0, l.inspect(index, request))
	}
	return all
}

// crackGiven finds how the given text becomes the signature.
func (l *learner) crackGiven(readings []*example) (*example, error) {
	// The reading whose body is in the text is the one that was signed.
	slices.SortStableFunc(readings, func(a, b *example) int { return b.shareOf(l.Canonical) - a.shareOf(l.Canonical) })
	var texts []string
	for _, text := range copiesOf(l.Canonical) {
		texts = append(append(texts, text), salted(text, l.Secret)...)
	}
	if e := readings[0]; e.solveAmong(texts, seals(l.Secret, true)) {
		return e, nil
	}
	return nil, &NoFitError{
		Reason: "the canonical string and the secret do not give the signature of " + l.Examples[0].Name,
		Tried: append(readings[0].describeSeals(seals(l.Secret, true)),
			`The text: as given, without its last line break, with LF or CRLF, and with \n read as a line break.`,
			"Check that the secret is the one that signed this example, and that the text is the whole of what was signed."),
	}
}

// copiesOf returns what a text may have been before it was copied from a page.
func copiesOf(text string) []string {
	var texts []string
	lf := strings.ReplaceAll(text, "\r\n", "\n")
	unescaped := strings.ReplaceAll(strings.ReplaceAll(lf, "\\n\n", "\n"), `\n`, "\n")
	for _, copied := range []string{text, lf, strings.ReplaceAll(lf, "\n", "\r\n"), unescaped} {
		cut := strings.TrimSuffix(strings.TrimSuffix(copied, "\n"), "\r")
		for _, form := range []string{cut, copied, cut + "\n", strings.TrimSpace(copied), strings.Trim(cut, `"`)} {
			if !slices.Contains(texts, form) {
				texts = append(texts, form)
			}
		}
	}
	return texts
}

// salted returns a text with the secret before or after it, as a plain hash has it.
func salted(text, secret string) []string {
	texts := []string{secret + text + secret, text + "&key=" + secret}
	for _, separator := range separators() {
		texts = append(texts, text+separator, text+separator+secret, secret+separator+text)
	}
	return texts
}

func (l *learner) mismatch(lead *example, other Example) error {
	return &NoFitError{
		Reason: fmt.Sprintf("%s is signed in a way that does not fit %s", l.Examples[lead.index].Name, other.Name),
		Tried: []string{
			"The first is " + lead.seal.describe() + " of: " + l.outline(lead) + ".",
			"For the second, each part was also tried in its other forms, and left out.",
			"Check that both have the same secret and were copied whole, or learn from one of them.",
		},
	}
}
