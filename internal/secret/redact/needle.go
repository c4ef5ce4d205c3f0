package redact

import (
	"encoding/base64"
	"encoding/hex"
	"slices"
	"strings"
)

const (
	minSecret   = 3 // shorter secrets are not looked for
	minAnywhere = 6 // shorter ones must be whole words
	minKey      = 16
)

// needle is one spelling of a secret.
type needle struct {
	text string // folded, unless literal
	// literal is set when too little is left by folding to search for.
	literal bool
	// lead and trail count the bytes that folding took from the two ends.
	lead, trail int
}

// needlesFor lists the spellings that undoing escapes would not lead back from.
func needlesFor(secret string) []needle {
	if len(strings.TrimSpace(secret)) < minSecret {
		return nil
	}
	spellings := []string{secret, strings.ToUpper(secret), strings.ToLower(secret)}
	// What looks like an escape in a secret is undone along with the real ones.
	for text, depth := secret, 0; depth < maxEscapeDepth; depth++ {
		inner, changed := unescape(text)
		if !changed || len(inner.text) < minAnywhere {
			break
		}
		text = inner.text
		spellings = append(spellings, text)
	}
	if len(secret) >= minAnywhere {
		spellings = append(spellings, encodings([]byte(secret))...)
	} else {
		spellings = append(spellings, hex.EncodeToString([]byte(secret)), base64.StdEncoding.EncodeToString([]byte(secret)))
	}
	if key := decodeKey(secret); len(key) >= minKey {
		spellings = append(spellings, encodings(key)...)
	}
	var needles []needle
	for _, spelling := range spellings {
		if n := newNeedle(spelling); n.text != "" && !slices.Contains(needles, n) {
			needles = append(needles, n)
		}
	}
	return needles
}

func newNeedle(spelling string) needle {
	spelling = strings.Trim(spelling, " \t\r\n")
	folded := fold(spelling)
	if len(folded) < minAnywhere && len(folded) < len(spelling) {
		return needle{text: spelling, literal: true}
	}
	return needle{
		text:  folded,
		lead:  len(spelling) - len(strings.TrimLeft(spelling, "+ ")),
		trail: len(spelling) - len(strings.TrimRight(spelling, "+ ")),
	}
}

// decodeKey returns the bytes that a hex or Base64 secret stands for.
func decodeKey(secret string) []byte {
	if key, err := hex.DecodeString(secret); err == nil {
		return key
	}
	if key, err := base64.StdEncoding.DecodeString(secret); err == nil {
		return key
	}
	return nil
}

// encodings returns data in hex, and the Base64 characters that depend on
// nothing but data at each of its three alignments.
func encodings(data []byte) []string {
	all := []string{hex.EncodeToString(data)}
	for _, encoding := range []*base64.Encoding{base64.RawStdEncoding, base64.RawURLEncoding} {
		all = append(all, encoding.EncodeToString(data))
		for shift := range 3 {
			encoded := encoding.EncodeToString(append(make([]byte, shift), data...))
			all = append(all, encoded[(shift*8+5)/6:(shift+len(data))*8/6])
		}
	}
	return all
}

// foldedAway holds for white space, and for "+", which may stand for a space.
func foldedAway(c byte) bool { return c == ' ' || c == '+' || c-'\t' < 5 }

// fold drops what must not hide a match: white space and the case of letters.
func fold(text string) string {
	folded := make([]byte, 0, len(text))
	for i := range len(text) {
		switch c := text[i]; {
		case c-'A' < 26:
			folded = append(folded, c|0x20)
		case !foldedAway(c):
			folded = append(folded, c)
		}
	}
	return string(folded)
}

func findNeedles(text string, needles []needle) (found [][2]int) {
	if len(needles) == 0 {
		return nil
	}
	folded := fold(text)
	for _, n := range needles {
		haystack, cursor := folded, unfolder{text: text}
		if n.literal {
			haystack = text
		}
		for from := 0; ; {
			at := strings.Index(haystack[from:], n.text)
			if at < 0 {
				break
			}
			start, end := from+at, from+at+len(n.text)
			from = start + 1
			next := end
			if !n.literal {
				start = cursor.seek(start)
				last := cursor
				end = last.seek(end-1) + 1
			}
			if hit, ok := n.accept(text, start, end); ok {
				found, from = append(found, hit), next
			}
		}
	}
	return found
}

// accept settles the ends of a match, and refuses a short one inside a word.
func (n needle) accept(text string, start, end int) (hit [2]int, ok bool) {
	for limit := start - n.lead; start > limit && foldedAway(byteAt(text, start-1)); {
		start--
	}
	for limit := end + n.trail; end < limit && foldedAway(byteAt(text, end)); {
		end++
	}
	wholeWord := end-start == len(n.text) && !isAlnum(byteAt(text, start-1)) && !isAlnum(byteAt(text, end))
	return [2]int{start, end}, len(n.text) >= minAnywhere || wholeWord
}

// unfolder turns rising offsets in fold(text) into offsets in text.
type unfolder struct {
	text       string
	at, passed int
}

func (u *unfolder) seek(offset int) int {
	for ; u.passed < offset || foldedAway(u.text[u.at]); u.at++ {
		if !foldedAway(u.text[u.at]) {
			u.passed++
		}
	}
	return u.at
}
