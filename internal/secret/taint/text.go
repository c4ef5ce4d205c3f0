// Package taint holds text that remembers which of its bytes are secret.
//
// The methods of [Text] and the fields of [Span] are public API, as
// signing.Text and signing.Span. The functions that cut and join text are not.
package taint

import (
	"fmt"
	"io"
	"slices"
	"strings"
)

// Mask stands for a secret of any length.
const Mask = "••••••"

// Text is an immutable run of bytes. It prints, logs and marshals with its
// secret spans masked; only Reveal gives the bytes. The zero value is empty.
type Text struct {
	// Behind a pointer, so that fmt shows an address when it reaches a Text
	// through an unexported field and cannot call Format.
	spans *[]Span
}

// Span is a stretch of a [Text] with one origin.
type Span struct {
	// Label names the part of a signing step that the bytes came from.
	Label string
	// Secret is set on a secret and on what can be turned back into one.
	Secret bool
	// Unknown is set where a missing variable left a hole. The span's text is
	// then the name of that variable.
	Unknown bool

	text *string // a pointer for the same reason as Text.spans
	// sealed is Secret as it was when the span left the package.
	sealed bool
}

// Reveal returns the span's bytes, secret or not.
func (s Span) Reveal() string {
	if s.text == nil {
		return ""
	}
	return *s.text
}

// String returns the span's bytes, or a mask if they are secret.
func (s Span) String() string {
	switch {
	case s.sealed && s.Reveal() != "":
		return Mask
	case s.Unknown:
		return "‹" + s.Reveal() + "›"
	case s.Secret && s.Reveal() != "":
		return Mask
	}
	return s.Reveal()
}

func (s Span) with(text string) Span {
	s.text = &text
	return s
}

func of(spans ...Span) Text { return Text{&spans} }

// single makes a text of one span in one allocation, since signing makes hundreds.
func single(like Span, text string) Text {
	all := &struct {
		spans []Span
		array [1]Span
		text  string
	}{text: text}
	like.text = &all.text
	all.array[0], all.spans = like, all.array[:]
	return Text{&all.spans}
}

// Plain returns text that may be shown.
func Plain(text string) Text { return single(Span{}, text) }

// Secret returns text that is masked wherever it is shown.
func Secret(text string) Text { return single(Span{Secret: true}, text) }

// Unknown returns a stand-in for the value of a missing variable.
func Unknown(name string) Text { return single(Span{Unknown: true}, name) }

// Spans returns a copy of the text's spans, in order. Changing one changes
// neither the text nor whether that span prints as a mask.
func (t Text) Spans() []Span {
	return slices.AppendSeq(slices.Grow([]Span(nil), Count(t)), All(t))
}

// own returns the spans themselves, which must never leave this package.
func (t Text) own() []Span {
	if t.spans == nil {
		return nil
	}
	return *t.spans
}

// Reveal returns the bytes, secrets included.
func (t Text) Reveal() string {
	spans := t.own()
	if len(spans) == 1 {
		return spans[0].Reveal()
	}
	var b strings.Builder
	b.Grow(Len(t))
	for _, s := range spans {
		b.WriteString(s.Reveal())
	}
	return b.String()
}

// String returns the text with each secret replaced by a mask.
func (t Text) String() string {
	var b strings.Builder
	masked := false
	for _, s := range t.own() {
		if s.Reveal() == "" {
			continue
		}
		// One mask for adjacent spans, or their number would tell of the secret.
		if !masked || !s.Secret {
			b.WriteString(s.String())
		}
		masked = s.Secret
	}
	return b.String()
}

// Format masks secrets under every fmt verb.
func (t Text) Format(f fmt.State, verb rune) {
	if verb == 'v' {
		_, _ = io.WriteString(f, t.String())
		return
	}
	_, _ = fmt.Fprintf(f, fmt.FormatString(f, verb), t.String())
}

// MarshalText masks secrets in JSON, YAML and structured logs.
func (t Text) MarshalText() ([]byte, error) { return []byte(t.String()), nil }
