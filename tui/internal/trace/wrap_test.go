package trace

import (
	"math/rand/v2"
	"strings"
	"testing"

	"sigpost/internal/secret/taint"
	"sigpost/tui/internal/typeset/typesettest"
	"sigpost/tui/internal/ui"
)

func wrapped(text string, width, limit int) (rows []string, widest int) {
	p := &painter{shell: ui.NewShell(), hide: func(string) [][2]int { return nil }}
	for _, row := range p.value(taint.Plain(text)).rows(p.shell, p.hide, width, limit) {
		var b strings.Builder
		used := 0
		for _, c := range row {
			b.WriteString(c.text)
			used += c.width
		}
		rows = append(rows, b.String())
		widest = max(widest, used)
	}
	return rows, widest
}

func TestValuesWrapAtSensiblePlaces(t *testing.T) {
	for text, want := range map[string]string{
		"Sun, 20 Dec 2026 04:11:13 GMT":     "Sun, 20 Dec 2026 |04:11:13 GMT",
		`keyid="a1", algorithm="Hmac"`:      `keyid="a1", |algorithm="Hmac"`,
		"/pts/v2/payments/captures":         "/pts/v2/payments/|captures",
		"0123456789abcdef0123456789abcdef":  "0123456789abcdef0123|456789abcdef",
		"0123456789abcdef0123\nsecond line": "0123456789abcdef012|3↵|second line",
	} {
		if rows, _ := wrapped(text, 20, 9); strings.Join(rows, "|") != want {
			t.Errorf("got %q, want %s", rows, want)
		}
	}
}

func TestWrappingLosesNothingAndKeepsToItsRoom(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		text := "x" + typesettest.AwkwardText(random, 60)
		width := 12 + random.IntN(40)
		whole, _ := wrapped(text, 4000, 100)
		rows, widest := wrapped(text, width, 400)
		if widest > width || strings.Join(rows, "") != strings.Join(whole, "") {
			t.Fatalf("at %d columns %q became %q", width, text, rows)
		}
		limit := 1 + random.IntN(4)
		if rows, widest := wrapped(text, width, limit); widest > width || len(rows) > limit {
			t.Fatalf("in %d×%d, %q became %q", width, limit, text, rows)
		}
	}
}
