package compose

import (
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"sigpost/internal/exchange"
	"sigpost/tui/internal/editor"
	"sigpost/tui/internal/ui"
)

const maxSuggestions = 6

var headerNames = [...]string{
	"Accept", "Accept-Charset", "Accept-Encoding", "Accept-Language", "Authorization", "Cache-Control", "Content-Type",
	"Content-Encoding", "Content-Language", "Cookie", "Date", "Digest", "Host", "Idempotency-Key", "If-Match",
	"If-Modified-Since", "If-None-Match", "Origin", "Prefer", "Referer", "SOAPAction", "User-Agent", "X-API-Key",
	"X-Correlation-Id", "X-Date", "X-Forwarded-For", "X-Request-Id",
}

var mediaTypes = [...]string{
	"application/json", "application/x-www-form-urlencoded", "application/xml", "application/soap+xml",
	"application/octet-stream", "text/xml", "text/plain", "text/csv",
}

// completion is the list that opens under a half-typed name.
type completion struct {
	names, details []string
	cursor         int
	accept         func(name string)
}

// suggest opens the list if the cursor is after the start of a variable's or a
// header's name.
func (p *Pane) suggest() {
	e := p.editor()
	if e == nil || e.Masked {
		return
	}
	c := &p.completion
	offer := func(prefix, name, detail string) {
		if len(c.names) < maxSuggestions && strings.Contains(strings.ToLower(name), strings.ToLower(prefix)) && !slices.Contains(c.names, name) {
			c.names, c.details = append(c.names, name), append(c.details, detail)
		}
	}
	if prefix, open := e.PartialVariable(); open {
		c.accept = e.CompleteVariable
		variables := p.variables()
		for _, atStart := range []bool{true, false} {
			for _, v := range variables {
				if strings.HasPrefix(v.Name, prefix) == atStart {
					value, origin := p.dialogs.Describe(v)
					offer(prefix, v.Name, strings.TrimPrefix(ui.Clip(value, 20)+" · "+origin, " · "))
				}
			}
		}
		return
	}
	if file, found := p.fileAtCursor(); found {
		p.suggestFiles(file)
	}
	if e == p.tables.headers.Editor() && e.Text() != "" {
		p.suggestHeader(e)
	}
}

// variables lists those in scope, and before the dynamic ones those that a request
// will capture once it is sent.
func (p *Pane) variables() []exchange.Variable {
	variables := p.ws.Preview.Resolved.Variables()
	var awaited []exchange.Variable
	for _, request := range p.ws.Collection.Requests() {
		for _, capture := range request.Captures {
			if !slices.ContainsFunc(variables, func(v exchange.Variable) bool { return v.Name == capture.Name }) {
				awaited = append(awaited, exchange.Variable{Name: capture.Name, Origin: exchange.FromCapture, Owner: request.Name})
			}
		}
	}
	dynamic := slices.IndexFunc(variables, func(v exchange.Variable) bool { return v.Origin == exchange.FromDynamic })
	return slices.Concat(variables[:max(dynamic, 0)], awaited, variables[max(dynamic, 0):])
}

// suggestHeader completes a header's name, or a media type. What is whole already
// gets no list, or tab after Accept would make it Accept-Charset.
func (p *Pane) suggestHeader(e *editor.Model) {
	c, headers, typed := &p.completion, p.tables.headers, strings.ToLower(e.Text())
	words := headerNames[:]
	if name, inValue := headers.ValueOf(); strings.EqualFold(name, "Content-Type") || strings.EqualFold(name, "Accept") {
		words = mediaTypes[:]
	} else if inValue {
		return
	}
	if slices.ContainsFunc(words, func(word string) bool { return strings.ToLower(word) == typed }) {
		return
	}
	for _, word := range words {
		if strings.HasPrefix(strings.ToLower(word), typed) && len(c.names) < maxSuggestions {
			c.names, c.details = append(c.names, word), append(c.details, "")
		}
	}
	c.accept = func(word string) {
		e.ReplaceAll(word)
		headers.Commit()
		headers.Advance()
	}
}

// Intercept gives an open list of completions the keys that would otherwise move
// the focus, and reports whether it took this one.
func (p *Pane) Intercept(key tea.KeyPressMsg) bool {
	c := &p.completion
	if len(c.names) == 0 {
		return false
	}
	switch key.String() {
	case "down":
		c.cursor = (c.cursor + 1) % len(c.names)
	case "up":
		c.cursor = (c.cursor + len(c.names) - 1) % len(c.names)
	case "tab", "enter":
		c.accept(c.names[c.cursor])
		p.commit()
		*c = completion{}
		if file, _ := p.fileAtCursor(); strings.HasSuffix(file.path, "/") {
			p.suggestFiles(file)
		}
	case "esc":
		*c = completion{}
	default:
		*c = completion{}
		return false
	}
	return true
}

func (c *completion) draw(sh *ui.Shell) []string {
	if len(c.names) == 0 {
		return nil
	}
	nameWidth, width := 0, 0
	for _, name := range c.names {
		nameWidth = max(nameWidth, ui.Width(ui.Plain(name)))
	}
	for _, detail := range c.details {
		width = max(width, min(nameWidth+4+ui.Width(ui.Plain(detail)), 58))
	}
	var content ui.Frame
	for i, name := range c.names {
		content.Add(sh.Item(width, i == c.cursor, true, []ui.Run{ui.Plain(" " + ui.Pad(name, nameWidth+2)), ui.In(sh.Theme.Muted, c.details[i])}, nil))
	}
	return sh.Boxed(ui.Box{Ink: sh.Theme.Muted}, content, width+2, len(c.names)+2).Lines
}
