package compose

import (
	"strings"

	"sigpost/collections"
	"sigpost/internal/text/placeholder"
	"sigpost/tui/internal/table"
)

// queryExtra is what a parameter keeps so that the URL's other bytes never change.
type queryExtra struct {
	// bare is set on a parameter with no "=".
	bare bool
	// listed is set on one that the file has under query, not in the URL.
	listed bool
}

func splitURL(url string) (base, query, fragment string) {
	if i := strings.IndexByte(url, '#'); i >= 0 {
		url, fragment = url[:i], url[i:]
	}
	base, query, _ = strings.Cut(url, "?")
	return base, query, fragment
}

// queryRows lists the URL's parameters as they are written, and then the file's.
func queryRows(r *collections.Request) (rows []table.Row[queryExtra]) {
	if _, query, _ := splitURL(r.URL); query != "" {
		for param := range strings.SplitSeq(query, "&") {
			name, value, hasValue := strings.Cut(param, "=")
			rows = append(rows, table.Row[queryExtra]{Name: name, Value: value, Extra: queryExtra{bare: !hasValue}})
		}
	}
	for _, f := range r.Query {
		// Only under query is a variable's value encoded, so such a row stays there.
		listed := !f.Disabled
		for range placeholder.All(f.Name + f.Value) {
			listed = true
		}
		rows = append(rows, table.Row[queryExtra]{Name: f.Name, Value: f.Value, Disabled: f.Disabled, Extra: queryExtra{listed: listed}})
	}
	return rows
}

// storeQuery is the inverse of queryRows. A URL has no way to hold a disabled
// parameter, so those go under query.
func storeQuery(r *collections.Request, rows []table.Row[queryExtra]) {
	escape := strings.NewReplacer("&", "%26", "#", "%23").Replace
	var params []string
	r.Query = nil
	afterListed := false // the URL's parameters are sent first, so order would change
	for _, row := range rows {
		if row.Disabled || row.Extra.listed || afterListed {
			r.Query = append(r.Query, collections.Field{Name: row.Name, Value: row.Value, Disabled: row.Disabled})
			afterListed = afterListed || !row.Disabled
			continue
		}
		param := strings.ReplaceAll(escape(row.Name), "=", "%3D")
		if !row.Extra.bare || row.Value != "" {
			param += "=" + escape(row.Value)
		}
		params = append(params, param)
	}
	base, _, fragment := splitURL(r.URL)
	if len(params) > 0 {
		base += "?" + strings.Join(params, "&")
	}
	r.URL = base + fragment
}
