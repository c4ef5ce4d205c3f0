//go:build unix

package e2e

import (
	"compress/gzip"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
)

// answeredWith sends a request that gets this body, and zooms the response.
func (u *user) answeredWith(contentType, body string) *screen {
	u.t.Helper()
	return u.serve(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", contentType)
		_, _ = io.WriteString(w, body)
	}).openTill("none", "").press("ctrl+r").sees("200 OK").press("alt+4", "z").sees("unzoom")
}

// hasCopied waits for the OSC 52 sequence that puts text on the clipboard.
func (s *screen) hasCopied(text string) *screen {
	s.t.Helper()
	s.until("the clipboard to get "+text, func(string) bool {
		return strings.Contains(s.Output(), "\x1b]52;c;"+base64.StdEncoding.EncodeToString([]byte(text))+"\a")
	})
	return s
}

func TestResponseKeepsNumbersAndKeyOrderInEveryMode(t *testing.T) {
	const body = `{"z":10.00,"a":12345678901234567890123,"m":[1E+2,-0.0]}`
	s := newUser(t).answeredWith("application/json", body)
	s.seesWrapped(`{"z": 10.00, "a": 12345678901234567890123, "m": [1E+2, -0.0]}`).sees(`  "z": 10.00,`, "r raw")
	s.press("r").sees(body, "r hex").press("y").hasCopied(body)
	s.press("r").sees("7b 22 7a 22", "hex ·").picture("hex").press("r").sees(`  "z": 10.00,`)
	s.press("s").sees("response.json").press("enter").sees("Saved")
	if saved := s.read("response.json"); saved != body {
		t.Errorf("saved %q", saved)
	}
	s.press("s", "enter").sees("exists already")
	if strings.Contains(s.Output(), "Formatting") {
		t.Error("a frame was drawn before the small body was ready")
	}
}

func TestResponseOfEachKindIsReadable(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ contentType, body, shown string }{
		"XML":     {"text/xml", `<r b="2" a="1"><n>10.00</n></r>`, "  <n>10.00</n>"},
		"binary":  {"application/octet-stream", "\x89PNG\x00\x01\x02\xff", "89 50 4e 47"},
		"Latin-1": {"text/plain; charset=iso-8859-1", "caf\xe9 \xa35", "café £5"},
		"UTF-16":  {"application/json; charset=utf-16", "\xff\xfe[\x00\"\x00\xe9\x00\"\x00]\x00", `  "é"`},
		"broken":  {"application/json", `{"a":1,`, "does not parse"},
	} {
		t.Run(name, func(t *testing.T) { newUser(t).answeredWith(c.contentType, c.body).sees(c.shown) })
	}
}

func TestResponseIsDecompressed(t *testing.T) {
	s := newUser(t).serve(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		zipped := gzip.NewWriter(w)
		_, _ = io.WriteString(zipped, `{"zipped":true}`)
		_ = zipped.Close()
	}).openTill("none", "")
	s.press("ctrl+r").sees(`"zipped": true`).press("alt+4", "right").sees("HTTP/1.1 200 OK", "Content-Encoding: gzip")
}

func TestResponseWrapsOrScrollsSideways(t *testing.T) {
	s := newUser(t).answeredWith("text/plain", "START "+strings.Repeat("word ", 17)+"END").sees("START", "END")
	s.press("w").sees("no wrap").gone("END").press("right", "right", "right").sees("END").gone("START")
	s.press("w").sees("START", "END")
}

func TestResponseIsSearchedAndFiltered(t *testing.T) {
	var items []string
	for i := range 2000 {
		items = append(items, fmt.Sprintf(`{"id":"item-%d","due":%d.10}`, i, i))
	}
	s := newUser(t).answeredWith("application/json", `{"items":[`+strings.Join(items, ",")+`]}`).sees(`"item-0"`)
	s.press("/").types("item-177").sees("1 of 11", `"due": 177.10`).picture("search")
	s.press("enter", "n").sees("2 of 11", `"due": 1770.10`).press("N", "N").sees("11 of 11", `"due": 1779.10`)
	s.press("esc").gone("of 11").press("/").types("absent").sees("no matches").press("esc").gone("no matches")

	s.press("f").types("$.items[?@.due > 1998").sees("JSONPath").types("].due").sees("1998.10", "1999.10", "(2)").gone(`"id"`).picture("filter")
	s.press("enter").sees("esc clear").press("esc").sees(`"item-0"`).press("f").answer("$.none").sees("Nothing matches $.none")
}

func TestResponseKeepsItsXPathFilterUntilARefusal(t *testing.T) {
	var served atomic.Int32
	s := newUser(t).serve(func(w http.ResponseWriter, _ *http.Request) {
		if served.Add(1) == 3 {
			w.WriteHeader(http.StatusConflict)
		}
		_, _ = fmt.Fprintf(w, `<r><Amount>%d0.00</Amount><Other>x</Other></r>`, served.Load())
	}).openTill("none", "").press("ctrl+r").sees("<Other>")
	s.press("alt+4", "f").answer("//Amount").gone("<Other>").sees("10.00", "//Amount (1)")
	s.press("ctrl+r").sees("20.00", "//Amount (1)").press("ctrl+r").sees("409 Conflict", "<Other>")
}

func TestResponseCannotControlTheTerminal(t *testing.T) {
	const hostile = "A\x1b]0;title\a\x1b[38;2;9;8;7mB\u009b2JC\u202eD\rE"
	s := newUser(t).answeredWith("text/plain", strings.Repeat("plain text ", 40)+"\n"+hostile)
	s.sees("A␛]0;title␇␛[38;2;9;8;7mB").press("r").sees("r hex").press("alt+h").sees("Exchange").press("pgdown", "pgdown").sees("title")
	for _, sequence := range []string{"\x1b]0;title", "\x1b[38;2;9;8;7m", "\u009b", "\u202e"} {
		if strings.Contains(s.Output(), sequence) {
			t.Errorf("%q reached the terminal", sequence)
		}
	}
}
