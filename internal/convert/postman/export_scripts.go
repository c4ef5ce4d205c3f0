package postman

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/text/jsondoc"
	"sigpost/internal/text/placeholder"
)

// encodedSuffix names a variable's percent-encoded twin, which a row of the query uses.
const encodedSuffix = ":encoded"

const encodeFunction = `const encode = (text) => encodeURIComponent(pm.variables.replaceIn(text))` +
	`.replace(/[!'()*]/g, (c) => "%" + c.charCodeAt(0).toString(16).toUpperCase());`

// dynamicCode makes the dynamic values that Postman lacks.
func dynamicCode(name string) string {
	switch name {
	case "$timestampMs":
		return "String(Date.now())"
	case "$date":
		return "new Date().toISOString().slice(0, 10)"
	case "$randomHex":
		return `lodash.times(32, () => lodash.random(15).toString(16)).join("")`
	case placeholder.LiteralBraces:
		return `"{{"`
	}
	return ""
}

func event(listen string, lines []string) []eventJSON {
	if len(lines) == 0 {
		return nil
	}
	if strings.Contains(strings.Join(lines, ""), "lodash.") {
		lines = append([]string{`const lodash = require("lodash");`}, lines...)
	}
	e := eventJSON{Listen: listen}
	e.Script.Type = "text/javascript"
	e.Script.Exec = lines
	return []eventJSON{e}
}

func setting(name, value string) string {
	return fmt.Sprintf("pm.variables.set(%s, %s);", jsondoc.Quote(name), value)
}

// opening is the collection's script, which runs before each request's others.
func (e *exporter) opening() []string {
	var lines []string
	drawn := e.drawnVariables()
	if local := slices.Concat(slices.Sorted(maps.Keys(e.local)), drawn); len(local) > 0 {
		lines = append(lines, "// A variable of a folder or request must not outlast it.")
		for _, name := range local {
			lines = append(lines, "pm.variables.unset("+jsondoc.Quote(name)+");")
		}
	}
	for _, name := range slices.Sorted(maps.Keys(e.dynamics)) {
		lines = append(lines, setting(name, dynamicCode(name)))
	}
	for _, name := range drawn {
		lines = append(lines, setting(name, e.value(imported.Ref(name)))+" // one value for the whole request")
	}
	return lines
}

// drawnVariables lists those of the collection and its environments that hold a dynamic value.
func (e *exporter) drawnVariables() []string {
	all := slices.Clone(e.Variables)
	for _, env := range e.Environments {
		all = append(all, env.Variables...)
	}
	var names []string
	for _, v := range all {
		if strings.Contains(v.Value, "{{$") && !e.secrets[v.Name] && !slices.Contains(names, v.Name) {
			names = append(names, v.Name)
		}
	}
	return names
}

// assignments sets variables in a script, since Postman has none on a folder or
// request. redrawn names those that win over an earlier capture.
func (e *exporter) assignments(variables []collections.Variable, redrawn []collections.Capture) []string {
	var lines []string
	for _, v := range variables {
		if e.secrets[v.Name] {
			continue
		}
		e.local[v.Name] = true
		line := setting(v.Name, e.definition(v.Value))
		if e.captured[v.Name] && !slices.Contains(redrawn, collections.Capture{Name: v.Name, Source: collections.FromSent}) {
			line = "if (!pm.environment.has(" + jsondoc.Quote(v.Name) + ")) " + line
		}
		lines = append(lines, line)
	}
	return lines
}

// definition returns JavaScript for a variable's value. Dynamic values are drawn
// at once, and other references are left for Postman to fill in when it sends.
func (e *exporter) definition(text string) string {
	var terms []string
	done := 0
	for ref := range placeholder.All(text) {
		if !strings.HasPrefix(ref.Name, "$") {
			continue
		}
		if ref.Start > done {
			terms = append(terms, jsondoc.Quote(text[done:ref.Start]))
		}
		terms = append(terms, e.value(text[ref.Start:ref.End]))
		done = ref.End
	}
	if done < len(text) || len(terms) == 0 {
		terms = append(terms, jsondoc.Quote(text[done:]))
	}
	return strings.Join(terms, " + ")
}

// value returns JavaScript for text with its variables filled in.
func (e *exporter) value(text string) string {
	if literal, ok := imported.Literal(text); ok {
		return jsondoc.Quote(literal)
	}
	return "pm.variables.replaceIn(" + jsondoc.Quote(e.text(text)) + ")"
}

// encodings makes Postman encode the query's rows and a form as sigpost does.
func (e *exporter) encodings(r *collections.Request) []string {
	var lines []string
	for _, row := range r.Query {
		for ref := range placeholder.All(e.text(row.Name + "=" + row.Value)) {
			line := setting(ref.Name+encodedSuffix, "encode("+jsondoc.Quote(imported.Ref(ref.Name))+")")
			if !row.Disabled && !slices.Contains(lines, line) {
				lines = append(lines, line)
			}
		}
	}
	if r.Body.Kind == collections.BodyForm {
		lines = append(lines,
			"// Postman would write a space as %20, and move fields of one name together.",
			`const fields = pm.request.body.urlencoded.filter((field) => !field.disabled);`,
			`const form = fields.map((field) => encode(field.key) + "=" + encode(field.value)).join("&");`,
			`pm.request.body.update({mode: "raw", raw: form.replace(/%20/g, "+")});`)
	}
	if len(lines) == 0 {
		return nil
	}
	return append([]string{encodeFunction}, lines...)
}

// refusal says why Postman must not send a request, or returns "".
func (e *exporter) refusal(r *collections.Request) string {
	if r.HeldBack != "" {
		return "it is held back"
	}
	for _, name := range (imported.Level{Defaults: &r.Defaults, Item: collections.Item{Request: r}}).Sends() {
		if e.uncaptured[name] {
			return "the capture of " + name + " is left out"
		}
	}
	return ""
}
