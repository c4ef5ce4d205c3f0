package editor

import (
	"math/rand/v2"
	"strings"
	"testing"

	"sigpost/internal/text/pretty"
	"sigpost/tui/internal/typeset"
	"sigpost/tui/internal/typeset/typesettest"
)

func TestRandomEditsMatchAStringAndUndo(t *testing.T) {
	for seed := range uint64(80) {
		random := rand.New(rand.NewPCG(seed, 0))
		m := New()
		if seed%4 == 0 {
			m = NewLine()
		}
		original := typesettest.AwkwardText(random, 60)
		m.SetText(original)
		m.SetLanguage(pretty.Kind(seed % 3))
		m.SetSize(random.IntN(40), 1+random.IntN(6))
		m.Focus()
		want := original
		for range 60 {
			moveAtRandom(m, random)
			want = editAtRandom(m, random, want)
			if m.Text() != want {
				t.Fatalf("seed %d: got %q, want %q", seed, m.Text(), want)
			}
			checkInvariants(t, m)
		}
		for m.Undo() {
			checkInvariants(t, m)
		}
		if m.Text() != original {
			t.Fatalf("seed %d: undoing all gave %q, want %q", seed, m.Text(), original)
		}
		for m.Redo() {
			checkInvariants(t, m)
		}
		if m.Text() != want {
			t.Fatalf("seed %d: redoing all gave %q, want %q", seed, m.Text(), want)
		}
	}
}

func moveAtRandom(m *Model, random *rand.Rand) {
	moves := strings.Fields("left right up down home end pgup pgdown ctrl+left ctrl+right ctrl+home ctrl+end")
	switch move := moves[random.IntN(len(moves))]; random.IntN(12) {
	case 0:
		m.Click(random.IntN(50)-5, random.IntN(10)-2)
	case 1:
		m.Drag(random.IntN(50)-5, random.IntN(10)-2)
	case 2:
		m.Scroll(random.IntN(10) - 5)
	case 3:
		m.SetErrorOffset(random.IntN(200) - 1)
	case 4:
		press(m, "shift+"+move)
	case 5, 6, 7:
		press(m, move)
	}
}

// editAtRandom makes one edit, and returns what the same edit makes of text.
func editAtRandom(m *Model, random *rand.Rand, text string) string {
	from, to := m.selected()
	inserted := ""
	switch random.IntN(6) {
	case 0:
		if from == to {
			from = typeset.Previous(text, from)
		}
		press(m, "backspace")
	case 1:
		if from == to {
			to = typeset.Next(text, to)
		}
		press(m, "delete")
	case 2:
		inserted = typesettest.AwkwardText(random, 8)
		m.Insert(inserted)
	default:
		inserted = []string{"a", ",", "漢", "\u0301"}[random.IntN(4)]
		press(m, inserted)
	}
	return text[:from] + inserted + text[to:]
}

func checkInvariants(t *testing.T, m *Model) {
	t.Helper()
	typesettest.CheckView(t, m.View(dark), m.width, m.height)
	if x, y := m.Cursor(); x < 0 || x >= max(m.width, 1) || y < 0 || y >= m.height {
		t.Fatalf("the cursor in %q is off screen, at %d,%d", marked(m), x, y)
	}
	if typeset.Floor(m.text, m.cursor) != m.cursor {
		t.Fatalf("the cursor splits a character in %q", marked(m))
	}
	if m.breaks.all != strings.Count(m.text, "\n") || m.breaks.crlf != strings.Count(m.text, "\r\n") {
		t.Fatalf("counted %+v in %q", m.breaks, m.text)
	}
}
