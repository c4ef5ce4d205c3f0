package compose

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"sigpost/collections"
	"sigpost/internal/text/weburl"
	"sigpost/tui/internal/table"
)

func randomText(random *rand.Rand, pieces ...string) string {
	var b strings.Builder
	for range random.IntN(12) {
		b.WriteString(pieces[random.IntN(len(pieces))])
	}
	return b.String()
}

func TestURLPassesThroughTheTableUnchanged(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		url := "{{base}}/p?x" + randomText(random, "a", "=", "&", "%2F", "%", "+", " ", "?", "#", "{{v}}", "é", "\xff")
		r := &collections.Request{URL: url}
		if storeQuery(r, queryRows(r)); r.URL != url || len(r.Query) > 0 {
			t.Fatalf("%q became %q and %v", url, r.URL, r.Query)
		}
	}
}

func TestRowsPassThroughTheRequestInOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	text := func() string { return randomText(random, "a", "=", "&", "#", "?", " ", "{{v}}", "é") }
	// Switched-off rows have no place in a URL, so each kind keeps its own order.
	pairs := func(rows []table.Row[queryExtra], disabled bool) (list []string) {
		for _, row := range rows {
			if row.Disabled == disabled {
				list = append(list, weburl.Unescape(row.Name), weburl.Unescape(row.Value))
			}
		}
		return list
	}
	for range 2000 {
		var rows []table.Row[queryExtra]
		for range random.IntN(6) {
			rows = append(rows, table.Row[queryExtra]{
				Name: "n" + text(), Value: text(), Disabled: random.IntN(4) == 0, Extra: queryExtra{listed: random.IntN(6) == 0},
			})
		}
		r := &collections.Request{URL: "http://localhost/p?old=1#end"}
		storeQuery(r, rows)
		back := queryRows(r)
		if !slices.Equal(pairs(back, false), pairs(rows, false)) || !slices.Equal(pairs(back, true), pairs(rows, true)) || !strings.HasSuffix(r.URL, "#end") {
			t.Fatalf("%+v came back as %+v, through %q", rows, back, r.URL)
		}
	}
}
