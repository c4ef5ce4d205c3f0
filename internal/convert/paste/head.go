package paste

import (
	"slices"
	"strings"

	"sigpost/internal/scheme/eval"
)

// field is a header whose value may have been wrapped onto several lines.
type field struct {
	name   string
	pieces []string
	// glue is the likeliest text between each piece and the next: nothing, or a space.
	glue []string
}

func newField(name, value string) field {
	f := field{name: name}
	for i, piece := range strings.Split(toLF(value), "\n") {
		if i == 0 {
			f.pieces = []string{piece}
		} else {
			f.continueWith(piece, "")
		}
	}
	return f
}

func (f *field) continueWith(piece, glue string) {
	f.pieces = append(f.pieces, piece)
	f.glue = append(f.glue, glue)
}

func (f field) value() string {
	return f.joined(func(_ int, likeliest string) string { return likeliest })
}

func (f field) joined(glue func(at int, likeliest string) string) string {
	var value strings.Builder
	for i, piece := range f.pieces {
		if i > 0 {
			value.WriteString(glue(i-1, f.glue[i-1]))
		}
		value.WriteString(piece)
	}
	return strings.Trim(value.String(), " \t")
}

// otherValues lists what else a wrapped header may have been.
func (f field) otherValues() []string {
	const mostBreaks = 6
	var values []string
	for _, always := range []string{"", " "} {
		values = append(values, f.joined(func(int, string) string { return always }))
	}
	for flipped := range min(len(f.glue), mostBreaks) {
		values = append(values, f.joined(func(at int, likeliest string) string {
			if at != flipped {
				return likeliest
			}
			return " "[len(likeliest):]
		}))
	}
	// What follows the last header may be no part of the request.
	values = append(values, strings.TrimSpace(f.pieces[0]))
	slices.Sort(values)
	return slices.DeleteFunc(slices.Compact(values), func(value string) bool { return value == f.value() })
}

// heads returns the ways to read the method, the URL and the headers.
func (d *draft) heads() []Reading {
	url, guessed := d.url()
	pasted := eval.Request{Method: d.method, URL: eval.Plain(url)}
	for _, f := range d.fields {
		pasted.Headers = append(pasted.Headers, eval.Header{Name: f.name, Value: eval.Plain(f.value())})
	}
	heads := []Reading{d.cleaned(pasted)}
	if len(heads[0].Notes) > 0 {
		heads = append(heads, Reading{Request: pasted})
	}
	for i, f := range d.fields {
		if len(f.pieces) == 1 {
			continue
		}
		d.note("A header that was wrapped onto several lines was joined again.")
		d.doubtHeader(f.name, Repaired, "is wrapped onto several lines")
		if slices.ContainsFunc(f.pieces[1:], mayHoldHeader) {
			d.doubt(Headers, Altered, "a line among the headers could not be read")
		}
		for _, value := range f.otherValues() {
			other := pasted
			other.Headers = slices.Clone(pasted.Headers)
			other.Headers[i].Value = eval.Plain(value)
			heads = append(heads, d.cleaned(other))
		}
		if len(heads) > maxReadings {
			break
		}
	}
	if guessed {
		heads = append(heads, withOtherScheme(heads[0]))
	}
	return heads
}

func withOtherScheme(head Reading) Reading {
	scheme, rest, _ := strings.Cut(head.Request.URL.Reveal(), "://")
	other := "https"
	if scheme == other {
		other = "http"
	}
	head.Request.URL = eval.Plain(other + "://" + rest)
	head.Notes = append(slices.Clip(head.Notes), "The paste does not show the URL's scheme, which was taken to be "+other+".")
	return head
}

// cleaned undoes what a word processor or a web page did to the URL and the headers.
func (d *draft) cleaned(request eval.Request) Reading {
	head := Reading{Request: request}
	if d.exact {
		return head
	}
	clean := func(text eval.Text) eval.Text {
		value := text.Reveal()
		for _, r := range typographyRepairs() {
			repaired := r.apply(value)
			if repaired != value && !slices.Contains(head.Notes, r.note) {
				head.Notes = append(head.Notes, r.note)
			}
			value = repaired
		}
		return eval.Plain(value)
	}
	head.Request.URL = clean(request.URL)
	head.Request.Headers = slices.Clone(request.Headers)
	for i, h := range request.Headers {
		head.Request.Headers[i].Value = clean(h.Value)
	}
	return head
}

// mayHoldHeader reports whether a line is a header with something before its name.
func mayHoldHeader(line string) bool {
	before, _, found := strings.Cut(line, ": ")
	isOther := func(r rune) bool { return r != '-' && (r >= 0x80 || !isLetter(byte(r)) && !isDigit(byte(r))) }
	words := strings.FieldsFunc(before, isOther)
	return found && len(words) > 0 && isLikelyHeader(words[len(words)-1])
}
