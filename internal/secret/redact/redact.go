// Package redact finds secrets, credentials and card data in text that has lost its taint,
// such as a response that echoes them, however they were re-encoded on the way.
package redact

import (
	"cmp"
	"slices"
	"strings"

	"sigpost/internal/secret/taint"
)

// How many times over an encoding is undone.
const (
	maxEscapeDepth = 4
	maxBase64Depth = 2
)

// Redactor masks what it was told to look for. It is immutable, so it may be
// shared between goroutines. A nil Redactor masks nothing.
type Redactor struct {
	secrets []string
	needles []needle
	cards   bool
	// credentials is set to mask what only looks secret, but for the signatures.
	credentials bool
	signatures  []string
}

// New returns a Redactor for the given secret values. So that a short value
// does not shred all text, one under six bytes is found only as a whole word,
// and one under three is not looked for.
func New(secrets ...string) *Redactor {
	return new(Redactor).With(secrets...)
}

// With returns a Redactor that also masks the given values. It costs little
// when they are all known already.
func (r *Redactor) With(secrets ...string) *Redactor {
	if r == nil {
		r = new(Redactor)
	}
	for _, secret := range secrets {
		if slices.Contains(r.secrets, secret) {
			continue
		}
		next := *r
		next.secrets = append(slices.Clip(r.secrets), secret)
		next.needles = append(slices.Clip(r.needles), needlesFor(secret)...)
		r = &next
	}
	return r
}

// WithCards returns a Redactor that also masks security codes, and card numbers
// up to their last four digits.
func (r *Redactor) WithCards() *Redactor {
	next := *r.With()
	next.cards = true
	return &next
}

// Ranges returns the byte ranges of text to hide, in order and apart.
func (r *Redactor) Ranges(text string) [][2]int {
	if r == nil || len(r.needles) == 0 && !r.cards && !r.credentials {
		return nil
	}
	return merge(r.scan(text, maxEscapeDepth, maxBase64Depth))
}

// scan searches text, and then what it turns into with one encoding undone.
func (r *Redactor) scan(text string, escapeDepth, base64Depth int) [][2]int {
	found := findNeedles(text, r.needles)
	if r.cards {
		found = append(found, findCardData(text)...)
	}
	if r.credentials {
		found = append(found, r.findCredentials(text)...)
	}
	if escapeDepth > 0 {
		if inner, changed := unescape(text); changed {
			return append(found, inner.origins(r.scan(inner.text, escapeDepth-1, base64Depth))...)
		}
	}
	if base64Depth > 0 {
		if inner := decodeRuns(text); inner.text != "" {
			found = append(found, inner.origins(r.scan(inner.text, maxEscapeDepth, base64Depth-1))...)
		}
	}
	return found
}

// Mask returns text with each of its Ranges replaced by [taint.Mask]. JSON
// stays valid: a masked number becomes a string.
func (r *Redactor) Mask(text string) string {
	ranges := r.Ranges(text)
	if len(ranges) == 0 {
		return text
	}
	if masked, ok := maskJSON(text, ranges); ok {
		return masked
	}
	var b strings.Builder
	writeMasked(&b, text, 0, len(text), ranges)
	return b.String()
}

// Text returns the same bytes with their Ranges tainted, so that they print as
// masks. Labels and existing taint are kept.
func (r *Redactor) Text(text taint.Text) taint.Text {
	ranges := r.Ranges(text.Reveal())
	if len(ranges) == 0 {
		return text
	}
	pieces := make([]taint.Text, 0, 2*len(ranges)+1)
	done := 0
	for _, hit := range ranges {
		pieces = append(pieces, taint.Slice(text, done, hit[0]), taint.Conceal(taint.Slice(text, hit[0], hit[1])))
		done = hit[1]
	}
	return taint.Concat(append(pieces, taint.Slice(text, done, taint.Len(text)))...)
}

// writeMasked writes text[from:to], within which the ranges must lie.
func writeMasked(b *strings.Builder, text string, from, to int, ranges [][2]int) {
	for _, hit := range ranges {
		b.WriteString(text[from:hit[0]])
		b.WriteString(taint.Mask)
		from = hit[1]
	}
	b.WriteString(text[from:to])
}

func merge(ranges [][2]int) [][2]int {
	slices.SortFunc(ranges, func(a, b [2]int) int { return cmp.Compare(a[0], b[0]) })
	merged := ranges[:0]
	for _, next := range ranges {
		if last := len(merged) - 1; last >= 0 && next[0] <= merged[last][1] {
			merged[last][1] = max(merged[last][1], next[1])
		} else {
			merged = append(merged, next)
		}
	}
	return merged
}

func isDigit(c byte) bool  { return c-'0' < 10 }
func isLetter(c byte) bool { return (c|0x20)-'a' < 26 }
func isAlnum(c byte) bool  { return isDigit(c) || isLetter(c) }
func isHex(c byte) bool    { return isDigit(c) || (c|0x20)-'a' < 6 }

// byteAt returns text[i], or 0 beyond either end.
func byteAt(text string, i int) byte {
	if i < 0 || i >= len(text) {
		return 0
	}
	return text[i]
}
