// Package typesettest helps to test widgets that draw arbitrary bytes.
package typesettest

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"sigpost/internal/text/printable"
)

// AwkwardText returns up to n pieces of what editors and terminals get wrong.
func AwkwardText(random *rand.Rand, n int) string {
	pieces := []string{
		"a", "word", " ", "  ", "\t", "\n", "\r", "\r\n", "\x00", "\x1b[2J", "\x7f", "\xff", "\xe4\xb8", "\u009b",
		"é", "e\u0301", "\u0301", "漢字", "👩‍👩‍👧", "🇦🇺", "🇦", "❤️", "1️⃣", "🏽", "\u200d", "\u202e", "\ufeff", "\u0600", "\u0903",
		"{", "}", "{{v}}", `"`, `\`, ":", "12.5", "<a b='c'>", "<!--", "-->",
	}
	var text strings.Builder
	for range random.IntN(n + 1) {
		text.WriteString(pieces[random.IntN(len(pieces))])
	}
	return text.String()
}

var colour = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile("\x1b\\[[0-9;]*m") })

// CheckView fails unless view has exactly the given size and holds no control
// character outside its colours.
func CheckView(t *testing.T, view []string, width, height int) {
	t.Helper()
	if len(view) != height {
		t.Fatalf("%d rows, want %d", len(view), height)
	}
	for _, row := range view {
		if got := ansi.StringWidth(row); got != width {
			t.Fatalf("row %q is %d wide, want %d", row, got, width)
		}
		if text := colour().ReplaceAllString(row, ""); printable.Line(text) != text {
			t.Fatalf("row %q holds a control character", row)
		}
	}
}

// Text returns view without colours or padding, its rows joined by "|".
func Text(view []string) string {
	rows := make([]string, len(view))
	for y, row := range view {
		rows[y] = strings.TrimRight(ansi.Strip(row), " ")
	}
	return strings.Join(rows, "|")
}

// HideCards is a hook that hides runs of sixteen digits.
func HideCards(text string) (ranges [][2]int) {
	for _, match := range regexp.MustCompile(`\d{16}`).FindAllStringIndex(text, -1) {
		ranges = append(ranges, [2]int(match))
	}
	return ranges
}
