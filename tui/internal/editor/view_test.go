package editor

import (
	"fmt"
	"strings"
	"testing"

	"sigpost/internal/text/pretty"
	"sigpost/tui/internal/theme"
	"sigpost/tui/internal/typeset/typesettest"
)

var dark = theme.New(true)

func expectView(t *testing.T, m *Model, want string, wantX, wantY int) {
	t.Helper()
	x, y := m.Cursor()
	if got := typesettest.Text(m.View(dark)); got != want || x != wantX || y != wantY {
		t.Errorf("got %q with the cursor at %d,%d; want %q at %d,%d", got, x, y, want, wantX, wantY)
	}
}

func TestViewWrapsAndScrolls(t *testing.T) {
	m := open(New(), "\t\x1b\r\n012345678漢|字\nc\nd\ne")
	expectView(t, m, " 1 ⇥ ␛␍| 2 012345678|   漢字| 3 c", 5, 2)
	press(m, "ctrl+end")
	expectView(t, m, "   漢字| 3 c| 4 d| 5 e", 4, 3)
	m.Scroll(-1)
	expectView(t, m, " 2 012345678|   漢字| 3 c| 4 d", -1, -1)
	m.Click(4, 0)
	m.Drag(6, 1)
	if got := m.Selection(); got != "12345678漢" {
		t.Errorf("selected %q", got)
	}
}

func TestFieldScrollsSideways(t *testing.T) {
	m := open(NewLine(), "https://example.test/a\nb|")
	expectView(t, m, "mple.test/a↵b", 13, 0)
	m.Blur()
	expectView(t, m, "https://examp…", -1, -1)
	m.Placeholder = "URL"
	expectView(t, open(m, "|"), "URL", 0, 0)
}

func TestMaskedFieldGivesNothingAway(t *testing.T) {
	m := open(NewLine(), "a b\n{{c}}|")
	m.Masked = true
	press(m, "ctrl+shift+left")
	expectView(t, m, "•••↵•••••", 0, 0)
	if name, ok := m.VariableAtCursor(); ok || m.Selection() != "" {
		t.Errorf("gave away %q and %q", name, m.Selection())
	}
}

func TestHideSeesPastTheScreen(t *testing.T) {
	m := open(New(), "pan=4111111111111111\n\n\n|")
	m.Hide = typesettest.HideCards
	expectView(t, m, "   ••••••••••| 2| 3| 4", 3, 3)
}

func TestInks(t *testing.T) {
	m := open(New(), "|"+`{"a": "{{yes}}{{no}}" x}`)
	m.SetSize(40, 1)
	m.SetLanguage(pretty.JSON)
	m.Known = func(name string) bool { return name == "yes" }
	m.SetErrorOffset(pretty.Check(pretty.JSON, m.Text()).Offset)
	press(m, "[ shift+right")
	row := m.View(dark)[0]
	for _, want := range []string{
		(dark.Bad + dark.Bold).Paint(" 1!"), dark.Selection.Paint("{"), dark.Key.Paint(`"a"`),
		dark.Variable.Paint("{{yes}}"), dark.UnknownVariable.Paint("{{no}}"), dark.SyntaxError.Paint("x"),
	} {
		if !strings.Contains(row, want) {
			t.Errorf("%q lacks %q", row, want)
		}
	}
}

func BenchmarkKeyToView(b *testing.B) {
	const item = `{"id":"pay_8d1","amount":10.00,"note":"say \"hi\"","currency":"{{currency}}"},`
	for _, c := range []struct{ name, text string }{
		{"ordinary", strings.Repeat(item+"\n", 12)},
		{"1MB", strings.Repeat(item+"\r\n", 1<<20/len(item))},
		{"1MB on one line", strings.Repeat(item, 1<<20/len(item))},
		{"1MB of CJK on one line", strings.Repeat("支払い", 1<<20/9)},
	} {
		for _, percent := range []int{0, 100} {
			b.Run(fmt.Sprintf("%s at %d%%", c.name, percent), func(b *testing.B) {
				m := open(New(), c.text)
				m.SetSize(70, 40)
				m.SetLanguage(pretty.JSON)
				m.GoTo(len(c.text) * percent / 100)
				typed, erased := typesettest.Key("x"), typesettest.Key("backspace")
				for b.Loop() {
					m.Update(typed)
					m.View(dark)
					m.Cursor()
					m.Position()
					m.Text()
					typed, erased = erased, typed
				}
			})
		}
	}
}
