//go:build unix

package e2e

import (
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
)

// leakWindow is the length of the shortest piece of a marker that counts as a leak.
// A marker that is cut short or wrapped over rows is still found.
const leakWindow = 9

// markerSpellings lists a text plain, in hex, and in Base64 at each alignment. The
// search ignores case and undoes URL encoding.
func markerSpellings(marker string) []string {
	spellings := []string{marker}
	if len(marker) > 2*leakWindow { // the hex of digits is too like other numbers
		spellings = append(spellings, hex.EncodeToString([]byte(marker)))
	}
	for _, text := range []string{marker, strings.ToUpper(marker)} {
		for shift := range 3 {
			encoded := base64.RawStdEncoding.EncodeToString(append(make([]byte, shift), text...))
			spellings = append(spellings, encoded[(shift*8+5)/6:(shift+len(text))*8/6])
		}
	}
	return spellings
}

var (
	clipboardWrite = regexp.MustCompile("\x1b]52;\\w*;([\\w+/=]*)")
	urlEscape      = regexp.MustCompile(`%[[:xdigit:]]{2}`)
)

// readings returns output as it is, as it looks, with its rows joined, without
// URL encoding, and what it put on the clipboard.
func readings(output string) string {
	all := output
	also := func(reading string) {
		if reading != all {
			all += "\n" + reading
		}
	}
	also(ansi.Strip(output))
	for _, copied := range clipboardWrite.FindAllStringSubmatch(output, -1) {
		text, _ := base64.StdEncoding.DecodeString(copied[1])
		also(string(text))
	}
	var joined strings.Builder
	for row := range strings.SplitSeq(all, "\n") {
		joined.WriteString(strings.Trim(row, " │┃\r"))
	}
	also(joined.String())
	also(urlEscape.ReplaceAllStringFunc(all, func(escape string) string {
		text, _ := url.PathUnescape(escape)
		return text
	}))
	return all
}

// markerPiece is a stretch of one of a marker's spellings, in lower case.
type markerPiece struct{ text, marker string }

// markerPieces lists the pieces by their first two bytes, so that one pass over a
// text finds any of them.
func markerPieces(markers []string) map[string][]markerPiece {
	pieces := map[string][]markerPiece{}
	for _, marker := range markers {
		for _, spelling := range markerSpellings(marker) {
			spelling = strings.ToLower(spelling)
			size := min(len(spelling), leakWindow)
			if len(spelling) == 2*len(marker) { // hex holds half as much
				size *= 2
			}
			for start := 0; start+size <= len(spelling); start++ {
				text := spelling[start : start+size]
				pieces[text[:2]] = append(pieces[text[:2]], markerPiece{text, marker})
			}
		}
	}
	return pieces
}

// findLeak returns the first piece of a marker in output with the text round it, or "".
func findLeak(output string, markers ...string) string {
	text := strings.ToLower(readings(output))
	pieces := markerPieces(markers)
	var starts [256]bool
	for start := range pieces {
		starts[start[0]] = true
	}
	for at := 0; at+2 <= len(text); at++ {
		if !starts[text[at]] {
			continue
		}
		for _, piece := range pieces[text[at:at+2]] {
			if strings.HasPrefix(text[at:], piece.text) {
				return fmt.Sprintf("%s in %q", piece.marker, around(text, at))
			}
		}
	}
	return ""
}

func around(text string, at int) string { return text[max(0, at-120):min(len(text), at+60)] }

var wholeCode = regexp.MustCompile(`^\W` + markedCode + `\W`)

// findCardLeak is findLeak for the security code, and all but the end of the card number.
func findCardLeak(output string) string {
	text := " " + readings(ansi.Strip(output)) + " "
	for at := 0; ; at++ {
		next := strings.Index(text[at:], markedCode)
		if next < 0 {
			return findLeak(output, markedCard[:12], `":"`+markedCode+`"}`)
		}
		at += next
		if wholeCode.MatchString(text[at-1:]) {
			return fmt.Sprintf("the security code in %q", around(text, at))
		}
	}
}

func TestLeakSearchFindsEverySpelling(t *testing.T) {
	secret, encode := markedSecrets["stored"], func(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }
	for _, output := range []string{
		secret, strings.ToUpper(secret), url.QueryEscape(secret), secret[:12] + "…", hex.EncodeToString([]byte(secret)),
		encode(secret), encode("a" + secret), encode("ab" + secret), url.QueryEscape(encode(strings.ToUpper(secret))),
		"\x1b]52;c;" + encode("Basic "+encode("user:"+secret)) + "\a",
		secret[:6] + "\x1b[1m" + secret[6:12], "│ " + secret[:6] + " │\n│ " + secret[6:12] + " │",
	} {
		if findLeak("before "+output+" after", secret) == "" {
			t.Errorf("no leak is found in %q", output)
		}
	}
	for _, output := range []string{markedCard, encode("n=" + markedCard), "cvv=" + markedCode, encode(`{"cvv":"` + markedCode + `"}`), "%22" + markedCode + "%22"} {
		if findCardLeak(output) == "" {
			t.Errorf("no card data is found in %q", output)
		}
	}
	if masked := "•••••• ••••••" + markedCard[12:]; findLeak(masked, secret)+findCardLeak(masked) != "" {
		t.Error("a mask is taken for a leak")
	}
}
