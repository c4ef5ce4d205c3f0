package typeset

import (
	"math/rand/v2"
	"strings"
	"testing"

	"sigpost/internal/text/pretty"
	"sigpost/tui/internal/theme"
	"sigpost/tui/internal/typeset/typesettest"
)

func TestFirst(t *testing.T) {
	for text, want := range map[string]Cell{
		"ab":       {"", 1, 1},
		"e\u0301x": {"", 3, 1},
		"漢字":       {"", 3, 2},
		"👩‍👩‍👧!":   {"", 18, 2},
		"🇦🇺🇳🇿":     {"", 8, 2},
		"\r\nx":    {"␍↵", 2, 2},
		"\x1b[m":   {"␛", 1, 1},
		"\xff":     {`\xff`, 1, 4},
		"\u0301":   {`\u0301`, 2, 6},
		"\u2060":   {`\u2060`, 3, 6},
	} {
		if got := First(text); got != want {
			t.Errorf("First(%q) = %+v, want %+v", text, got, want)
		}
	}
}

// Wrapping from anywhere, in either direction, must agree with wrapping from the top.
func TestLayoutIsTheSameFromAnywhere(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for round := range 60 {
		text := typesettest.AwkwardText(random, 1500)
		if round%2 == 0 {
			text = strings.ReplaceAll(text, "\n", "") + "\n" + strings.Repeat("x", blockSize) + "\r\n" + strings.Repeat("y", blockSize)
		}
		layout := Layout{Text: text, Width: 1 << random.IntN(7), Words: round%3 == 0}
		rows := layout.Rows(layout.At(0), len(text)+1)
		for range 30 {
			i, n := random.IntN(len(rows)), random.IntN(200)-100
			if random.IntN(5) == 0 {
				i = len(rows) - 1
			}
			row := rows[i]
			if got := layout.At(row.Start); got != row {
				t.Fatalf("round %d: At(%d) = %+v, want %+v", round, row.Start, got, row)
			}
			if got := layout.At(row.End); !row.Wrapped() && got != row {
				t.Fatalf("round %d: At(%d) = %+v, want %+v", round, row.End, got, row)
			}
			if got, want := layout.Move(row, n), rows[max(0, min(i+n, len(rows)-1))]; got != want {
				t.Fatalf("round %d: Move(%+v, %d) = %+v, want %+v", round, row, n, got, want)
			}
			if shown := text[row.Start:row.End]; Width(shown) > layout.Width && First(shown).Size < len(shown) {
				t.Fatalf("round %d: %q is wider than %d", round, shown, layout.Width)
			}
		}
	}
}

func TestLongASCIILinesFillEveryRow(t *testing.T) {
	layout := Layout{Text: strings.Repeat("x", 37*200), Width: 37}
	if rows := layout.Rows(layout.At(0), 300); len(rows) != 200 {
		t.Errorf("%d rows, want 200", len(rows))
	}
}

// roleLetters colours text[from:] and returns a letter for the role of each byte.
func roleLetters(lexer *Lexer, text string, from int) string {
	canvas := NewCanvas(text, from, len(text))
	lexer.Colour(canvas)
	var letters []byte
	for _, role := range canvas.roles {
		letters = append(letters, " ksnwpc"[role])
	}
	return string(letters)
}

func TestColour(t *testing.T) {
	for _, c := range []struct {
		kind       pretty.Kind
		text, want string
	}{
		{pretty.JSON, `{"a\"": ["b", -1e3, true]}`, `pkkkkkp psssp nnnnp wwwwpp`},
		{pretty.JSON, "\"open\n1", "ssssssn"},
		{pretty.XML, `<a b="c>">d<!-- <e> --></a>`, `pkwwpssssp ppccccccccccppkp`},
		{pretty.XML, `<![CDATA[<]]>x`, `ppsssssssssss `},
	} {
		if got := roleLetters(&Lexer{Kind: c.kind}, c.text, 0); got != c.want {
			t.Errorf("\n%s\n%s got\n%s wanted", c.text, got, c.want)
		}
	}
}

func TestColourDeepInALineFollowsEdits(t *testing.T) {
	lexer, digits := &Lexer{Kind: pretty.JSON}, strings.Repeat("1", 3*checkpointEvery)
	if got := roleLetters(lexer, ` `+digits, len(digits)); got != "n" {
		t.Errorf("outside a string: %q", got)
	}
	lexer.Forget(0)
	if got := roleLetters(lexer, `"`+digits, len(digits)); got != "s" {
		t.Errorf("inside a string: %q", got)
	}
}

func FuzzDraw(f *testing.F) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 30 {
		f.Add(typesettest.AwkwardText(random, 20), uint8(random.IntN(40)), uint8(random.IntN(5)))
	}
	f.Add("a"+strings.Repeat("\u0301", 200), uint8(20), uint8(0))
	th := theme.New(true)
	f.Fuzz(func(t *testing.T, text string, width, skip uint8) {
		canvas, pen := NewCanvas(text, 0, len(text)), NewPen(th, int(width))
		(&Lexer{Kind: pretty.Kind(skip % 3)}).Colour(canvas)
		canvas.Draw(pen, 0, len(text), int(skip))
		typesettest.CheckView(t, []string{pen.Finish()}, int(width), 1)
	})
}
