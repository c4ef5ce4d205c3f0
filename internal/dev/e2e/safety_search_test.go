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

// readings returns output as it is, as it looks, with its rows joined, without
// URL encoding, and what it put on the clipboard.
func readings(output string) string {
	all := output + "\n" + ansi.Strip(output)
	for _, copied := range regexp.MustCompile("\x1b]52;\\w*;([\\w+/=]*)").FindAllStringSubmatch(output, -1) {
		text, _ := base64.StdEncoding.DecodeString(copied[1])
		all += "\n" + string(text)
	}
	all += "\n" + regexp.MustCompile(`[ │]*\r?\n[ │]*`).ReplaceAllString(all, "")
	return all + "\n" + regexp.MustCompile(`%[[:xdigit:]]{2}`).ReplaceAllStringFunc(all, func(escape string) string {
		text, _ := url.PathUnescape(escape)
		return text
	})
}

// findLeak returns the first piece of a marker in output with the text round it, or "".
func findLeak(output string, markers ...string) string {
	text := strings.ToLower(readings(output))
	for _, marker := range markers {
		for _, spelling := range markerSpellings(marker) {
			spelling = strings.ToLower(spelling)
			size := min(len(spelling), leakWindow)
			if len(spelling) == 2*len(marker) { // hex holds half as much
				size *= 2
			}
			for start := 0; start+size <= len(spelling); start++ {
				if at := strings.Index(text, spelling[start:start+size]); at >= 0 {
					return fmt.Sprintf("%s in %q", marker, text[max(0, at-120):min(len(text), at+60)])
				}
			}
		}
	}
	return ""
}

// findCardLeak is findLeak for the security code, and all but the end of the card number.
func findCardLeak(output string) string {
	if code := regexp.MustCompile(`.{0,80}\b` + markedCode + `\b.{0,20}`).FindString(readings(ansi.Strip(output))); code != "" {
		return fmt.Sprintf("the security code in %q", code)
	}
	return findLeak(output, markedCard[:12], `":"`+markedCode+`"}`)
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
