//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"
)

func (u *user) configures(settings string) *user {
	u.t.Helper()
	dir := filepath.Join(u.home, "settings")
	u.must(os.MkdirAll(filepath.Join(dir, "sigpost"), 0o700))
	u.must(os.WriteFile(filepath.Join(dir, "sigpost", "config.yaml"), []byte(settings), 0o600))
	u.env = append(u.env, "XDG_CONFIG_HOME="+dir)
	return u
}

// cellOf waits for a text, and returns where it starts.
func (s *screen) cellOf(text string) (x, y int) {
	s.t.Helper()
	before, _, _ := strings.Cut(s.until(text, func(screen string) bool { return strings.Contains(screen, text) }), text)
	return utf8.RuneCountInString(before[strings.LastIndex(before, "\n")+1:]), strings.Count(before, "\n")
}

func (s *screen) clicksOn(text string) *screen {
	s.t.Helper()
	s.must(s.Click(s.cellOf(text)))
	return s
}

func TestPaletteAndHelp(t *testing.T) {
	gateway := newUser(t).serve(nil)
	s := gateway.openTill("none", "").press("ctrl+p").sees("Commands", "Send", "ctrl+r").picture("palette")
	s.answer("search the resp").sees("Search the response: there is no response").press("ctrl+u").types("qqq").sees("Nothing matches")
	s.press("esc").do("send").sees("200 OK")
	gateway.next()
	s.press("f1").sees("Help", "Anywhere", "Walk through the signature").picture("help").press("end").sees("config.yaml")
	s.press("s", "enter").sees("Saved").press("esc").gone("config.yaml")
	for line := range strings.Lines(s.read("sigpost-keys.txt")) {
		if utf8.RuneCountInString(line) > 78 || strings.Contains(line, "…") {
			t.Errorf("this line of the help does not fit in 80 columns: %s", line)
		}
	}
}

func TestFooterFollowsTheFocusAndAPaneZooms(t *testing.T) {
	s := newUser(t).serve(nil).openTill("tokenpay", "method: POST\nbody: '{}'").sees("ctrl+r send", "ctrl+f format", "ctrl+p commands")
	s.press("tab").sees("┏ Signature", "F8 freeze").press("ctrl+r").sees("200 OK").press("tab").sees("┏ 200 OK", "/ search")
	s.press("z").sees("unzoom").gone("Signature").press("esc").sees("Signature").press("tab").sees("┏ Requests")
	s.must(s.Resize(30, 8))
	s.sees("too small").must(s.Resize(80, 24))
	s.sees("200 OK", "┏ Requests")
}

func TestMouseFocusesSelectsAndScrolls(t *testing.T) {
	s := newUser(t).roomy().open("demo").clicksOn("Pay by card").sees("cybersource", "totalAmount")
	s.press("ctrl+r").sees("201 Created").clicksOn("→ HMAC-SHA256").sees("┏ Signature")
	s.clicksOn("Timing").sees("┏ 201 Created", "First byte").clicksOn("Sent").sees("POST /pts/v2/payments HTTP/1.1")
	x, y := s.cellOf("POST /pts/v2/payments HTTP/1.1")
	s.must(s.Wheel(x, y, 50))
	s.gone("HTTP/1.1").sees("signature: ")
	x, y = s.cellOf("102.21")
	s.must(s.Drag(x, y, x+6, y))
	s.types("7.77").sees(`"totalAmount": "7.77"`)
	s.press("ctrl+p").clicksOn("Freeze the clock").sees("frozen")
}

func TestKeysAreRemapped(t *testing.T) {
	gateway := newUser(t).configures("keys:\n  walk: [Alt+W]\n  freeze: f5\n  reveal: []\n").serve(nil)
	s := gateway.openTill("tokenpay", "").press("f9", "f8", "f5").sees("frozen").press("alt+w").sees("Walk-through")
	if strings.Contains(s.Screen(), "SECRETS SHOWN") {
		t.Error("an unbound key still works")
	}
	s.press("f1").captures(`(alt\+w +Walk through)`)
}

func TestBadConfigurationIsNamedAndKeysStillWork(t *testing.T) {
	t.Parallel()
	for settings, message := range map[string]string{
		"keys:\n  sned: f4\n":     `config.yaml:2: no action is called "sned" (did you mean "send"?)`,
		"keys:\n  send: ctlr+e\n": `config.yaml:2: no key is called "ctlr+e"`,
		"theme: drak\n":           `drak`,
	} {
		t.Run(message, func(t *testing.T) {
			newUser(t).roomy().configures(settings).open("demo").seesWrapped(message).press("ctrl+r").sees("201 Created")
		})
	}
}

func TestColoursSuitTheTerminal(t *testing.T) {
	t.Parallel()
	const onDark, onLight = "#7aa7ff", "#1f5fc4"
	for name, c := range map[string]struct {
		light               bool
		settings, want, not string
	}{
		"dark": {false, "", onDark, onLight}, "light": {true, "", onLight, onDark}, "chosen": {false, "theme: light", onLight, onDark},
	} {
		t.Run(name, func(t *testing.T) {
			u := newUser(t).configures(c.settings)
			u.window.Light = c.light
			s := u.open("demo").sees("Create payment")
			s.until(c.want, func(string) bool { return strings.Contains(s.SVG(), c.want) && !strings.Contains(s.SVG(), c.not) })
			s.do("light and dark").until(c.not, func(string) bool { return strings.Contains(s.SVG(), c.not) })
		})
	}
}

func TestNoColor(t *testing.T) {
	u := newUser(t)
	u.env = append(u.env, "NO_COLOR=1")
	s := u.open("demo").sees("┏ Create payment").types("1").press("ctrl+r").sees("201 Created").picture("no-color").press("ctrl+p").sees("Commands")
	if colour := regexp.MustCompile(`\x1b\[(\d+;)*([349][0-8]|10[0-7])[;m]`).FindString(s.Output()); colour != "" {
		t.Errorf("the colour %q was used", colour)
	}
	if !regexp.MustCompile(`\x1b\[(\d+;)*7[;m]`).MatchString(s.Output()) {
		t.Error("nothing marks the selection")
	}
}

func TestProductionLooksDifferentAndAsks(t *testing.T) {
	gateway := newUser(t).serve(numberedAnswers())
	gateway.write("read.yaml", "name: Read\nurl: '{{base_url}}/read'\n")
	s := gateway.openTill("tokenpay", "method: POST\nbody: x", "--env", "live").sees("PRODUCTION").picture("production")
	s.press("f6").sees("not in production")
	for _, refusal := range []string{"enter", "esc", "n"} {
		s.press("ctrl+r").sees("Send to production?", "/v1/pay").picture("production-question").press("ctrl+r", refusal).gone("Send to production?")
	}
	s.press("ctrl+o").answer("read").press("ctrl+r").sees("answer 1")
	if got := gateway.next(); got.target != "/read" {
		t.Fatalf("%s was sent without consent", got.target)
	}
	s.press("ctrl+o").answer("pay").press("ctrl+r", "y").sees("answer 2")
	gateway.next()
	gateway.sentNoMore()
}
