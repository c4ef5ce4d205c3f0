package taint

import (
	"iter"
	"strings"
)

// All is [Text.Spans] without the cost of a slice.
func All(t Text) iter.Seq[Span] {
	return func(yield func(Span) bool) {
		for _, s := range t.own() {
			s.sealed = s.Secret
			if !yield(s) {
				return
			}
		}
	}
}

// Count returns the number of spans in t.
func Count(t Text) int { return len(t.own()) }

// Len returns the length of t in bytes.
func Len(t Text) int {
	n := 0
	for _, s := range t.own() {
		n += len(s.Reveal())
	}
	return n
}

// HasSecret reports whether any byte of t is secret.
func HasSecret(t Text) bool {
	for _, s := range t.own() {
		if s.Secret && s.Reveal() != "" {
			return true
		}
	}
	return false
}

// FirstUnknown returns the name of the first missing variable in t.
func FirstUnknown(t Text) (name string, found bool) {
	for _, s := range t.own() {
		if s.Unknown {
			return s.Reveal(), true
		}
	}
	return "", false
}

// Concat joins texts without copying their bytes.
func Concat(texts ...Text) Text {
	if len(texts) == 1 {
		return texts[0]
	}
	n := 0
	for _, t := range texts {
		n += len(t.own())
	}
	spans := make([]Span, 0, n)
	for _, t := range texts {
		spans = append(spans, t.own()...)
	}
	return of(spans...)
}

// Join is Concat with a plain separator.
func Join(texts []Text, separator string) Text {
	between := Plain(separator)
	all := make([]Text, 0, 2*len(texts))
	for i, t := range texts {
		if i > 0 {
			all = append(all, between)
		}
		all = append(all, t)
	}
	return Concat(all...)
}

// Slice returns the bytes of t from one offset up to another.
func Slice(t Text, from, to int) Text {
	if from <= 0 && to >= Len(t) {
		return t
	}
	var spans []Span
	start := 0
	for _, s := range t.own() {
		text := s.Reveal()
		switch lo, hi := max(from-start, 0), min(to-start, len(text)); {
		case lo >= hi:
		case hi-lo == to-from:
			return single(s, text[lo:hi])
		default:
			spans = append(spans, s.with(text[lo:hi]))
		}
		start += len(text)
	}
	return of(spans...)
}

// Cut is strings.Cut for a Text.
func Cut(t Text, separator string) (before, after Text, found bool) {
	text := t.Reveal()
	i := strings.Index(text, separator)
	if i < 0 {
		return t, Text{}, false
	}
	return Slice(t, 0, i), Slice(t, i+len(separator), len(text)), true
}

// Split is strings.Split for a Text and a separator that is not empty.
func Split(t Text, separator string) []Text {
	pieces, _ := Separate(t, separator)
	return pieces
}

// Separate is Split, and also returns each separator with its taint. It reads the
// spans once, so that the time does not grow with the square of their number.
func Separate(t Text, separator string) (pieces, separators []Text) {
	rest, used := t.own(), 0
	take := func(size int) Text {
		var spans []Span
		for size > 0 {
			text := rest[0].Reveal()[used:]
			n := min(size, len(text))
			if n > 0 {
				spans = append(spans, rest[0].with(text[:n]))
			}
			if size, used = size-n, used+n; n == len(text) {
				rest, used = rest[1:], 0
			}
		}
		return of(spans...)
	}
	for piece := range strings.SplitSeq(t.Reveal(), separator) {
		if len(pieces) > 0 {
			separators = append(separators, take(len(separator)))
		}
		pieces = append(pieces, take(len(piece)))
	}
	return pieces, separators
}

// Trim removes the given bytes from both ends of t.
func Trim(t Text, cutset string) Text {
	text := t.Reveal()
	rest := strings.TrimLeft(text, cutset)
	from := len(text) - len(rest)
	return Slice(t, from, from+len(strings.TrimRight(rest, cutset)))
}

// Map changes each span on its own, so change must treat bytes one at a time.
// Holes stay as they are.
func Map(t Text, change func(string) string) Text {
	if only := t.own(); len(only) == 1 && !only[0].Unknown {
		changed := change(only[0].Reveal())
		if changed == only[0].Reveal() {
			return t
		}
		return single(only[0], changed)
	}
	spans := make([]Span, len(t.own()))
	for i, s := range t.own() {
		if !s.Unknown {
			s = s.with(change(s.Reveal()))
		}
		spans[i] = s
	}
	return of(spans...)
}

// Derive returns text that was computed from source in a way that can be
// undone: all of it is secret if any of source is.
func Derive(source Text, text string) Text {
	if name, found := FirstUnknown(source); found {
		return Unknown(name)
	}
	if HasSecret(source) {
		return Secret(text)
	}
	return Plain(text)
}

// Conceal marks all of t secret.
func Conceal(t Text) Text {
	return mark(t, func(s *Span) { s.Secret = !s.Unknown })
}

// Label gives every span of t a label. An empty text keeps one empty span, so
// that a view can show that the part is there.
func Label(t Text, label string) Text {
	if len(t.own()) == 0 {
		return of(Span{Label: label})
	}
	return mark(t, func(s *Span) { s.Label = label })
}

func mark(t Text, change func(*Span)) Text {
	spans := append([]Span(nil), t.own()...)
	for i := range spans {
		change(&spans[i])
	}
	return of(spans...)
}
