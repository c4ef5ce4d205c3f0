package derive

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/placeholder"
)

// Edits are changes to a request, each of which a script used to make.
type Edits struct {
	list []edit
	// Variables are defined on the request.
	Variables []collections.Variable
	// minify is set if a script wrote the JSON body again, without white space.
	minify bool
	// escapeQuotes is set if a script signed the query's quotes escaped, as Postman sends them.
	escapeQuotes bool
}

// edit gives a place a value, which may refer to variables, or removes it.
type edit struct {
	entry
	remove bool
}

// editsFor returns the edits that leave a request as the scripts did, less the
// places that a scheme is to fill.
func (s *subject) editsFor(e *effect, owned []change) (Edits, error) {
	var edits Edits
	for _, c := range owned {
		switch {
		case c.kind == inQuery && !c.isLast && c.isPlain: // its place in the query may be signed
			edits.list = append(edits.list, edit{entry: entry{place: c.place, value: c.template}})
		case c.kind == inMember && c.isHash && c.wasThere:
			edits.list = append(edits.list, edit{entry: entry{place: c.place}})
		default:
			edits.list = append(edits.list, edit{entry: entry{place: c.place}, remove: true})
		}
	}
	s.define(&edits, e)
	rest := func(m message) message {
		for _, c := range owned {
			m = m.without(c.place)
		}
		return m
	}
	got := rest(s.residue(edits, e.own[0]))
	want := rest(e.own[0].after)
	if got.body != want.body && (structured(got.body) == nil || structured(want.body) == nil) {
		body, isPlain := e.templateOf(func(t *trial) string { return rest(t.after).body })
		if !isPlain && strings.HasPrefix(want.body, opaqueBody) {
			return edits, errors.New("its script fills in a multipart body, which a scheme cannot write to")
		}
		if !isPlain {
			return edits, fmt.Errorf("%w (the body)", errComputed)
		}
		edits.list = append(edits.list, edit{entry: entry{place: place{kind: inBody}, value: body}})
		got.body = want.body
	}
	for _, differing := range want.changedFrom(got) {
		at := slices.IndexFunc(e.changes, func(c change) bool { return c.is(differing.place) })
		if at < 0 || !e.changes[at].isPlain {
			return edits, fmt.Errorf("%w (%s)", errComputed, differing)
		}
		differing.value = e.changes[at].template
		edits.list = append(edits.list, edit{entry: differing})
	}
	wanted := want.entries()
	for _, extra := range got.changedFrom(want) {
		if _, stays := find(wanted, extra.place); !stays {
			edits.list = append(edits.list, edit{entry: entry{place: extra.place}, remove: true})
		}
	}
	edits.minify = got.body != want.body && document.FormatOf(want.body) == document.JSON && want.body == minified(want.body)
	s.define(&edits, e)
	return edits, nil
}

// define gives the request those of the scripts' variables that it still refers to.
func (s *subject) define(edits *Edits, e *effect) {
	edits.Variables = nil
	var texts string
	edited := s.job.Request.Clone()
	edits.Apply(edited)
	referenced := s.referenced(templateOf(edited))
	for _, setting := range e.settings {
		if setting.IsKnown && slices.Contains(referenced, setting.Name) && !strings.Contains(setting.Value, imported.Ref(setting.Name)) {
			edits.Variables = append(edits.Variables, collections.Variable{Name: setting.Name, Value: setting.Value})
			texts += setting.Value
		}
	}
	for _, d := range s.cast.randomness.drawn {
		if strings.Contains(texts, imported.Ref(d.name)) || slices.Contains(referenced, d.name) {
			edits.Variables = append(edits.Variables, collections.Variable{Name: d.name, Value: d.value})
		}
	}
}

// residue returns what an edited request sends in a trial, before it is signed.
func (s *subject) residue(edits Edits, t *trial) message {
	edited := s.job.Request.Clone()
	edits.Apply(edited)
	m := s.messageOf(templateOf(edited), func(name string) (string, bool) {
		value, isDefined := imported.Lookup(edits.Variables, name)
		_, isSet := t.result.Set[name]
		switch {
		case isDefined && isSet:
			return value, true
		case isSet && t.result.Set[name] != t.values[name]:
			return unsetMark, true
		}
		return s.lookupIn(t, name)
	})
	for _, e := range edits.list { // what auth adds
		if e.remove && e.kind != inMember {
			m = m.without(e.place)
		}
	}
	return m
}

// withoutParameters returns the edits with the owned parameters left to the scheme.
func (e Edits) withoutParameters(owned []change) Edits {
	e.list = slices.Clone(e.list)
	for i, one := range e.list {
		if one.kind == inQuery && slices.ContainsFunc(owned, func(c change) bool { return c.is(one.place) }) {
			e.list[i].remove = true
		}
	}
	return e
}

// RemovesHeader reports whether the request is no longer to send a header of its own.
func (e Edits) RemovesHeader(name string) bool {
	return slices.ContainsFunc(e.list, func(one edit) bool { return one.remove && one.is(place{inHeader, name}) })
}

// Apply makes the edits.
func (e Edits) Apply(r *collections.Request) {
	for _, one := range e.list {
		switch one.kind {
		case inMethod:
			r.Method = one.value
		case inAddress:
			one.editAddress(r)
		case inQuery:
			one.editQuery(r)
		case inHeader:
			r.Headers = one.editFields(r.Headers)
		case inMember:
			one.editMember(&r.Body)
		case inBody:
			r.Body = collections.Body{Text: one.value}
		}
	}
	if e.minify {
		r.Body.Text = shielded(r.Body.Text, minified)
	}
	if e.escapeQuotes {
		r.URL = shielded(r.URL, withEscapedQuotes)
	}
	for _, v := range e.Variables {
		imported.Define(&r.Variables, v.Name, v.Value)
	}
}

func (e edit) editAddress(r *collections.Request) {
	if _, query, hasQuery := strings.Cut(r.URL, "?"); hasQuery {
		r.URL = e.value + "?" + query
	} else {
		r.URL = e.value
	}
}

func (e edit) editFields(fields []collections.Field) []collections.Field {
	isIt := func(f collections.Field) bool { return !f.Disabled && e.is(place{e.kind, f.Name}) }
	at := slices.IndexFunc(fields, isIt)
	switch {
	case e.remove:
		return slices.DeleteFunc(fields, isIt)
	case at < 0:
		return append(fields, collections.Field{Name: e.name, Value: e.value})
	}
	fields[at].Value = e.value
	return fields
}

func (e edit) editQuery(r *collections.Request) {
	if slices.ContainsFunc(r.Query, func(f collections.Field) bool { return !f.Disabled && f.Name == e.name }) {
		r.Query = e.editFields(r.Query)
		return
	}
	found := e.remove
	r.URL = imported.RewriteQuery(r.URL, func(parameter string) string {
		if name, _, _ := strings.Cut(parameter, "="); name != e.name {
			return parameter
		}
		found = true
		if e.remove {
			return ""
		}
		return e.name + "=" + e.value
	})
	if !found {
		r.URL = imported.AppendQuery(r.URL, []string{e.name + "=" + e.value})
	}
}

func (e edit) editMember(body *collections.Body) {
	if body.Kind == collections.BodyForm {
		body.Form = e.editFields(body.Form)
		return
	}
	const divider = "\x00"
	body.Text = shielded(body.Text+divider+e.value, func(text string) string {
		text, value, _ := strings.Cut(text, divider)
		parsed := structured(text)
		if e.remove || parsed == nil {
			return withoutMember(text, e.name)
		}
		style := document.Quoted
		if e.bare {
			style = document.Markup
		}
		edited, err := parsed.Set(e.name, taint.Plain(value), style)
		if err != nil {
			return text // the proof then fails
		}
		return edited.Reveal()
	})
}

// shielded changes a text while numbers stand for its references, so that it parses.
func shielded(text string, change func(string) string) string {
	var back []string
	plain := imported.Rewrite(text, imported.Same, func(name string) string {
		number := fmt.Sprintf("%s%04d", unsetMark, len(back))
		back = append(back, number, imported.Ref(name))
		return number
	})
	return strings.NewReplacer(back...).Replace(placeholder.Escape(change(plain)))
}

func withEscapedQuotes(address string) string {
	start, query, hasQuery := strings.Cut(address, "?")
	if !hasQuery {
		return address
	}
	return start + "?" + strings.NewReplacer("'", "%27", `"`, "%22").Replace(query)
}

func minified(text string) string {
	compact, err := funcs.Lookup("minify_json").Apply(taint.Plain(text), nil)
	if err != nil {
		return text
	}
	return compact.Reveal()
}

// IsEmpty reports whether there is nothing to change.
func (e Edits) IsEmpty() bool {
	return len(e.list)+len(e.Variables) == 0 && !e.minify && !e.escapeQuotes
}
