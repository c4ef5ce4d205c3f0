package compose

import (
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/secret/taint"
	"sigpost/tui/internal/table"
	"sigpost/tui/internal/ui"
)

// rowEditor is a section that is a table.
type rowEditor interface {
	OnRow() bool
	CanToggle() bool
	Toggle()
	Remove()
	Shift(by int)
}

type plainRow = table.Row[struct{}]

// partExtra is what a multipart row keeps beside its text.
type partExtra struct {
	fileName    string
	asText      bool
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
	conceal := func(row plainRow, editing bool) bool { return p.dialogs.Conceals(row.Name, row.Value, editing) }
	plain := func(noun, separator string, switchable bool, store func(*collections.Request, []collections.Field)) *table.Model[struct{}] {
		return table.New(p.shell, table.Config[struct{}]{
			Noun: noun, Separator: separator, Switchable: switchable, Known: p.ws.Known, Conceal: conceal,
			Changed: func(rows []plainRow) {
				p.ws.Edit(func(r *collections.Request) { store(r, toFields(rows)) })
				p.body.followContentType()
			},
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
			Conceal: func(row table.Row[queryExtra], editing bool) bool {
				return p.dialogs.Conceals(row.Name, row.Value, editing)
			},
			Changed: func(rows []table.Row[queryExtra]) {
				p.ws.Edit(func(r *collections.Request) { storeQuery(r, rows) })
				setText(p.url, p.request().URL)
			},
		}),
		multipart: table.New(p.shell, table.Config[partExtra]{
			Noun: "part", Separator: "=", Switchable: true, Known: p.ws.Known,
			Conceal: func(row table.Row[partExtra], editing bool) bool {
				return p.dialogs.Conceals(row.Name, row.Value, editing)
			},
			Changed: func(rows []table.Row[partExtra]) {
				p.ws.Edit(func(r *collections.Request) { r.Body.Multipart = toParts(rows) })
			},
		}),
	}
}

// load starts the tables afresh if the request is another one.
func (t tables) load(r *collections.Request, another bool) {
	if another {
		t.query.Reset(nil)
		t.headers.Reset(nil)
		t.form.Reset(nil)
		t.multipart.Reset(nil)
		t.variables.Reset(nil)
	}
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

// drawInherited lists the headers that the folders and the collection add.
func (p *Pane) drawInherited(width int) (lines []string) {
	sh, th, r := p.shell, p.shell.Theme, p.request()
	settings, _ := p.ws.Collection.Settings(r) // a broken folder is reported beside the signature
	for _, h := range settings.Headers {
		if slices.Contains(r.Headers, h) {
			continue
		}
		if p.dialogs.Conceals(h.Name, h.Value, false) {
			h.Value = taint.Mask
		}
		lines = append(lines, sh.Row(width, ui.In(th.Muted, "   "+h.Name+": "+h.Value)))
	}
	if len(lines) == 0 {
		return nil
	}
	return append([]string{ui.Blank(width), sh.Row(width, ui.In(th.Muted+th.Bold, " Inherited"))}, lines...)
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
			row.Value = part.Value
			row.Extra = partExtra{contentType: part.ContentType, literal: strings.HasPrefix(part.Value, "@")}
		} else if part.ContentType != "" {
			row.Value += ";type=" + part.ContentType
		}
		row.Extra.fileName = part.FileName
		row.Extra.asText = part.AsText
		rows = append(rows, row)
	}
	return rows
}

func toParts(rows []table.Row[partExtra]) (parts []collections.Part) {
	for _, row := range rows {
		part := collections.Part{Name: row.Name, Value: row.Value, ContentType: row.Extra.contentType, Disabled: row.Disabled}
		part.FileName = row.Extra.fileName
		part.AsText = row.Extra.asText
		if file, isFile := strings.CutPrefix(row.Value, "@"); isFile && !row.Extra.literal {
			part.Value = ""
			part.File, part.ContentType, _ = strings.Cut(file, ";type=")
		}
		parts = append(parts, part)
	}
	return parts
}
