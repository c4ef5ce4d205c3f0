package viewer

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"sigpost/internal/text/pretty"
	"sigpost/tui/internal/theme"
	"sigpost/tui/internal/typeset/typesettest"
)

var dark = theme.New(true)

func show(body string, format Format, width, height int) *Model {
	m := New()
	m.SetSize(width, height)
	m.Focus()
	m.SetDocument(NewDocument(body, format))
	return m
}

func press(m *Model, keys string) {
	for name := range strings.FieldsSeq(keys) {
		m.Update(typesettest.Key(name))
	}
}

func expectView(t *testing.T, m *Model, want string) {
	t.Helper()
	if got := typesettest.Text(m.View(dark)); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestFormats(t *testing.T) {
	expectView(t, show(`{"b":1.10}`, PrettyJSON, 20, 3), `▌{|   "b": 1.10| }`)
	expectView(t, show(`<a><b/></a>`, PrettyXML, 20, 3), `▌<a>|   <b/>| </a>`)
	expectView(t, show("one two three\x1b[2J\r\n", Plain, 11, 3), "▌one two| three␛[2J|")
	expectView(t, show("\x00\xffAB\n", Hex, 30, 2), "▌00000000  00 ff 41 42  ..AB| 00000004  0a           .")

	diff := show("-old\n+new", Diff, 10, 2).View(dark)
	if !strings.Contains(diff[0], dark.Bad.Paint("-old")) || !strings.Contains(diff[1], dark.Good.Paint("+new")) {
		t.Errorf("diff is %q", diff)
	}
}

func TestBrokenBodyIsShownRaw(t *testing.T) {
	m := show(`{"a":1,`, PrettyJSON, 20, 1)
	expectView(t, m, `▌{"a":1,`)
	if doc := m.Document(); doc.Format() != Raw || doc.Problem() == nil {
		t.Errorf("format %d, problem %v", doc.Format(), doc.Problem())
	}
}

func TestScrolling(t *testing.T) {
	m := show("1\n2\n3\n4\n5\n6 is a line that is long\n", Raw, 12, 3)
	m.SetWrap(false)
	press(m, "j pgdown")
	expectView(t, m, " 3|▌4| 5")
	m.Scroll(-9)
	expectView(t, m, " 1| 2|▌3")
	m.Click(1)
	if got := m.Position(); got != "2/6" {
		t.Errorf("position %q", got)
	}
	press(m, "G l l l")
	expectView(t, m, "||▌hat is long")
	m.SetWrap(true)
	expectView(t, m, " 6 is a line|  that is lo|▌ng")
}

func TestSearch(t *testing.T) {
	m := show("pay\n\n\n\n\n"+strings.Repeat(".", 40)+"PAY\n\n\npay", Raw, 20, 3)
	m.SetWrap(false)
	expect := func(label, position, hit string) {
		t.Helper()
		visible := strings.Contains(strings.Join(m.View(dark), ""), dark.Badge.Paint(hit))
		if m.MatchLabel() != label || m.Position() != position || !visible {
			t.Errorf("at %q, %q, visible %t; want %q, %q", m.MatchLabel(), m.Position(), visible, label, position)
		}
	}
	m.SetMatches(m.Document().Find("pay"))
	expect("1 of 3", "1/9", "pay")
	m.NextMatch()
	expect("2 of 3", "6/9", "PAY")
	m.PreviousMatch()
	m.PreviousMatch()
	expect("3 of 3", "9/9", "pay")
	m.SetMatches(m.Document().Find("PAY"))
	expect("1 of 1", "6/9", "PAY")
	m.SetMatches(NewDocument("stale", Raw).Find("a"))
	expect("1 of 1", "6/9", "PAY")
	m.SetMatches(m.Document().Find("refund"))
	m.NextMatch()
	expect("no matches", "6/9", "")
}

func TestFindAcrossPieces(t *testing.T) {
	const unit = "\xffİ ÉTÉ.."
	var want []int
	for i := range 30_000 {
		want = append(want, i*len(unit)+strings.Index(unit, "É"))
	}
	if got := NewDocument(strings.Repeat(unit, len(want)), Plain).Find("été").starts; !slices.Equal(got, want) {
		t.Errorf("%d matches, want %d at the right offsets", len(got), len(want))
	}
}

func TestLineIndex(t *testing.T) {
	text := "a\n" + strings.Repeat("b", 3*lineIndexEvery-3) + "\n" + strings.Repeat("c", 2*lineIndexEvery) + "\nd"
	doc := NewDocument(text, Plain)
	for base := 0; base < len(text); base += lineIndexEvery {
		for offset := max(base-2, 0); offset <= base+2; offset++ {
			wantStart, wantNumber := strings.LastIndexByte(text[:offset], '\n')+1, strings.Count(text[:offset], "\n")+1
			if start, number := doc.lineStart(offset), doc.lineNumber(offset); start != wantStart || number != wantNumber {
				t.Errorf("offset %d: line %d from %d, want %d from %d", offset, number, start, wantNumber, wantStart)
			}
		}
	}
}

func TestPathAtCursor(t *testing.T) {
	m := show(`{"data":[{"id":12345678901234567890}]}`, PrettyJSON, 16, 9)
	press(m, "j j j j")
	want := pretty.Location{Path: "$.data[0].id", Value: "12345678901234567890", Leaf: true}
	if got, _ := m.PathAtCursor(); got != want {
		t.Errorf("got %+v", got)
	}
}

func TestHideCoversEveryPartOfANumber(t *testing.T) {
	for _, format := range []Format{Plain, Raw, PrettyJSON, Hex, Diff} {
		m := show(`{"pan":"5555555555555555"}`, format, 24, 1)
		m.Hide = typesettest.HideCards
		m.SetMatches(m.Document().Find("55"))
		var seen string
		for range 16 {
			seen += typesettest.Text(m.View(dark))
			press(m, "j")
		}
		if strings.Contains(seen, "5") || !strings.Contains(seen, "•") {
			t.Errorf("format %d showed %q", format, seen)
		}
	}
}

func TestAnyBytesMakeAWellFormedView(t *testing.T) {
	keys := strings.Fields("j k h l l pgup pgdown g G")
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		m := show(typesettest.AwkwardText(random, 80), Format(seed%6), 20, 5)
		for range 30 {
			switch random.IntN(10) {
			case 0:
				m.SetSize(random.IntN(50), random.IntN(8))
			case 1:
				m.SetWrap(!m.Wrap())
			case 2:
				m.SetMatches(m.Document().Find(typesettest.AwkwardText(random, 1)))
			case 3:
				m.NextMatch()
			case 4:
				m.Scroll(random.IntN(10) - 5)
			default:
				press(m, keys[random.IntN(len(keys))])
			}
			m.Position()
			m.PathAtCursor()
			view := m.View(dark)
			typesettest.CheckView(t, view, m.width, m.height)
			if m.width > 0 && m.height > 0 && m.doc.text != "" && !strings.Contains(strings.Join(view, ""), "▌") {
				t.Fatalf("seed %d: the cursor is off screen", seed)
			}
		}
	}
}

func benchmarkFormats(b *testing.B, run func(b *testing.B, body string, format Format)) {
	const item = `{"id":"pay_8d1","amount":10.00,"captured":true,"card":{"brand":"visa","last4":"1111"},"tags":["a","b"]},`
	body := "[" + strings.Repeat(item, 10<<20/len(item)) + "null]"
	for format, name := range map[Format]string{PrettyJSON: "pretty", Raw: "raw", Hex: "hex"} {
		b.Run(name, func(b *testing.B) { run(b, body, format) })
	}
}

func BenchmarkOpen10MB(b *testing.B) {
	benchmarkFormats(b, func(b *testing.B, body string, format Format) {
		b.ReportAllocs()
		for b.Loop() {
			m := New()
			m.SetSize(140, 40)
			m.SetDocument(NewDocument(body, format))
			m.View(dark)
		}
	})
}

func BenchmarkScrollAtTheEndOf10MB(b *testing.B) {
	benchmarkFormats(b, func(b *testing.B, body string, format Format) {
		m := show(body, format, 140, 40)
		press(m, "G")
		up, down := typesettest.Key("pgup"), typesettest.Key("pgdown")
		for b.Loop() {
			m.Update(up)
			m.View(dark)
			m.Position()
			up, down = down, up
		}
	})
}

func BenchmarkFindIn10MB(b *testing.B) {
	benchmarkFormats(b, func(b *testing.B, body string, format Format) {
		doc := NewDocument(body, format)
		for b.Loop() {
			doc.Find("visa")
		}
	})
}
