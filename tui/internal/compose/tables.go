package compose

import (
	"strings"

	"sigpost/collections"
	"sigpost/internal/placeholder"
	"sigpost/tui/internal/table"
)

// rowEditor is a section that is a table.
type rowEditor interface {
	Advance() bool
	OnRow() bool
	CanToggle() bool
	Toggle()
	Remove()
}

type plainRow = table.Row[struct{}]

// partExtra is what a multipart row keeps beside its text.
type partExtra struct {
	contentType string
	// literal is set on text that starts with @ and is no file.
	literal bool
}

type tables struct {
	query                    *table.Model[queryExtra]
	headers, form, variables *table.Model[struct{}]
	multipart                *table.Model[partExtra]
}

func (p *Pane) newTables() tables {
	// A reference gives nothing away, and is needed to follow a demonstration.
	conceal := func(row plainRow) bool { return !strings.Contains(row.Value, "{{") && p.manager.Conceals(row.Name) }
	plain := func(noun, separator string, switchable bool, store func(*collections.Request, []collections.Field)) *table.Model[struct{}] {
		return table.New(p.shell, table.Config[struct{}]{
			Noun: noun, Separator: separator, Switchable: switchable, Known: p.ws.Known, Conceal: conceal,
			Changed: func(rows []plainRow) { p.ws.Edit(func(r *collections.Request) { store(r, toFields(rows)) }) },
		})
	}
	return tables{
		headers: plain("header", ":", true, func(r *collections.Request, fields []collections.Field) { r.Headers = fields }),
		form:    plain("field", "=", true, func(r *collections.Request, fields []collections.Field) { r.Body.Form = fields }),
		variables: plain("variable", "=", false, func(r *collections.Request, fields []collections.Field) {
			r.Variables = nil
			for _, f := range fields {
				r.Variables = append(r.Variables, collections.Variable{Name: f.Name, Value: f.Value})
			}
		}),
		query: table.New(p.shell, table.Config[queryExtra]{
			Noun: "parameter", Separator: "=", Switchable: true, Known: p.ws.Known,
			Changed: func(rows []table.Row[queryExtra]) {
				p.ws.Edit(func(r *collections.Request) { storeQuery(r, rows) })
				setText(p.url, p.request().URL)
			},
		}),
		multipart: table.New(p.shell, table.Config[partExtra]{
			Noun: "part", Separator: "=", Switchable: true, Known: p.ws.Known,
			Changed: func(rows []table.Row[partExtra]) {
				p.ws.Edit(func(r *collections.Request) { r.Body.Multipart = toParts(rows) })
			},
		}),
	}
}

func (t tables) load(r *collections.Request) {
	t.query.SetRows(queryRows(r))
	t.headers.SetRows(fieldRows(r.Headers))
	t.form.SetRows(fieldRows(r.Body.Form))
	t.multipart.SetRows(partRows(r.Body.Multipart))
	var variables []plainRow
	for _, v := range r.Variables {
		variables = append(variables, plainRow{Name: v.Name, Value: v.Value})
	}
	t.variables.SetRows(variables)
}

func fieldRows(fields []collections.Field) (rows []plainRow) {
	for _, f := range fields {
		rows = append(rows, plainRow{Name: f.Name, Value: f.Value, Disabled: f.Disabled})
	}
	return rows
}

func toFields(rows []plainRow) (fields []collections.Field) {
	for _, row := range rows {
		fields = append(fields, collections.Field{Name: row.Name, Value: row.Value, Disabled: row.Disabled})
	}
	return fields
}

// partRows writes a file as curl does: @name;type=text/csv.
func partRows(parts []collections.Part) (rows []table.Row[partExtra]) {
	for _, part := range parts {
		row := table.Row[partExtra]{Name: part.Name, Value: "@" + part.File, Disabled: part.Disabled}
		if part.File == "" {
			row.Value, row.Extra = part.Value, partExtra{part.ContentType, strings.HasPrefix(part.Value, "@")}
		} else if part.ContentType != "" {
			row.Value += ";type=" + part.ContentType
		}
		rows = append(rows, row)
	}
	return rows
}

func toParts(rows []table.Row[partExtra]) (parts []collections.Part) {
	for _, row := range rows {
		part := collections.Part{Name: row.Name, Value: row.Value, ContentType: row.Extra.contentType, Disabled: row.Disabled}
		if file, isFile := strings.CutPrefix(row.Value, "@"); isFile && !row.Extra.literal {
			part.Value = ""
			part.File, part.ContentType, _ = strings.Cut(file, ";type=")
		}
		parts = append(parts, part)
	}
	return parts
}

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
