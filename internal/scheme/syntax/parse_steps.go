package syntax

import (
	"cmp"
	"strings"

	"golang.org/x/net/http/httpguts"

	"sigpost/internal/store/yamldoc"
)

const (
	// maxSteps lets a set of steps fit in a uint64.
	maxSteps = 64
	// maxExpanded keeps a walk that follows every reference quick.
	maxExpanded = 10_000
)

// expandedSize counts the nodes of e with its steps written out, and gives up
// soon after maxExpanded.
func (d *decoder) expandedSize(e Expr) int {
	if ref, isRef := e.(StepRef); isRef {
		return d.expandedSize(d.Step(string(ref)).Value)
	}
	size := 1
	anyChild(e, func(child Expr) bool {
		size += d.expandedSize(child)
		return size > maxExpanded
	})
	return size
}

func (d *decoder) expression(v yamldoc.Value) Expr { return parsed(v, d.names.expression) }
func (d *decoder) template(v yamldoc.Value) Expr   { return parsed(v, d.names.template) }

func parsed(v yamldoc.Value, parse func(string) (Expr, error)) Expr {
	e, err := parse(v.Text())
	if err != nil {
		v.Fail("%v", err)
	}
	return e
}

func (d *decoder) condition(v yamldoc.Value) Expr {
	if !v.Present() {
		return nil
	}
	return d.expression(v)
}

func (d *decoder) readSteps(list yamldoc.Value) {
	for i, item := range list.List() {
		if i == maxSteps {
			item.Fail("a scheme has at most %d steps", maxSteps)
			return
		}
		v := item.Object("name", "title", "about", "operation", "value", "text", "parts", "json", "join", "end", "then", "when", "secret", "as_sent")
		name := v.Need("name").Text()
		d.Steps = append(d.Steps, Step{
			Name:      name,
			Title:     cmp.Or(v.Get("title").Text(), strings.ReplaceAll(name, "_", " ")),
			About:     sentence(v.Get("about")),
			Operation: sentence(v.Get("operation")),
			Value:     d.then(v.Get("then"), d.stepValue(v)),
			When:      d.condition(v.Get("when")),
			Secret:    v.Get("secret").Bool(),
			AsSent:    v.Get("as_sent").Bool(),
		})
		d.Steps[i].Operation = cmp.Or(d.Steps[i].Operation, Describe(d.Steps[i].Value))
		d.declare(v.Get("name"), name, StepRef(name))
		if v.Err() == nil && d.expandedSize(d.Steps[i].Value) > maxExpanded {
			v.Fail("step %s refers to earlier steps so many times over that it has more than %d pieces", name, maxExpanded)
		}
		if v.Err() != nil {
			return
		}
	}
}

func (d *decoder) stepValue(v yamldoc.Object) Expr {
	key := onlyKey(v, "a step", "value", "text", "parts", "json")
	if key != "parts" && (v.Get("join").Present() || v.Get("end").Present()) {
		v.Fail("join and end go with parts")
	}
	switch key {
	case "text":
		return d.template(v.Get(key))
	case "parts":
		return &Join{Plain, d.parts(v.Get(key)), separator(v.Get("join")), separator(v.Get("end"))}
	case "json":
		return &Join{Form: JSON, Parts: d.parts(v.Get(key))}
	}
	return d.expression(v.Get(key))
}

// separator catches the commonest slip: YAML unescapes only in double quotes.
func separator(v yamldoc.Value) string {
	if v.Text() == `\n` {
		v.Fail(`this is a backslash and an n; for a line feed write "\n", in double quotes`)
	}
	return v.Text()
}

// then pipes a step's value through more functions.
func (d *decoder) then(v yamldoc.Value, value Expr) Expr {
	if !v.Present() {
		return value
	}
	return parsed(v, func(source string) (Expr, error) {
		return d.names.parse("|"+source, func(p *parser) Expr { return p.finish(p.pipes(value)) })
	})
}

func (d *decoder) parts(list yamldoc.Value) []Part {
	var parts []Part
	for _, item := range list.List() {
		if entries := item.Entries(); len(entries) == 1 {
			short := entries[0]
			parts = append(parts, Part{Label: short.Key, Value: d.expression(short.Value), Source: short.Text()})
			continue
		}
		v := item.Object("label", "value", "text", "when", "bare")
		key, parse := onlyKey(v, "a part", "value", "text"), d.expression
		if key == "text" {
			parse = d.template
		}
		parts = append(parts, Part{v.Need("label").Text(), parse(v.Get(key)), d.condition(v.Get("when")), v.Get(key).Text(), v.Get("bare").Bool()})
	}
	return parts
}

func (d *decoder) readOutputs(list yamldoc.Value, inQuery bool) {
	for _, item := range list.List() {
		v := item.Object("name", "also", "value", "default", "fields", "join", "when", "request_only")
		key := onlyKey(v, "a header or parameter", "value", "default", "fields")
		output := Output{
			Name: v.Need("name").Text(), Also: v.Get("also").Texts(), InQuery: inQuery,
			When: d.condition(v.Get("when")), Default: key == "default", RequestOnly: v.Get("request_only").Bool(),
		}
		if key == "fields" {
			output.Value = d.fields(v)
		} else {
			output.Value = d.template(v.Get(key))
		}
		for _, name := range output.Names() {
			if !inQuery && !httpguts.ValidHeaderFieldName(name) {
				v.Fail("%q cannot be the name of a header", name)
			}
		}
		d.Outputs = append(d.Outputs, output)
	}
}

func (d *decoder) fields(v yamldoc.Object) Expr {
	join := &Join{Form: Fields, Separator: v.Need("join").Text()}
	if join.FieldMark() == "" {
		v.Get("join").Fail(`fields are joined with a mark such as ", ", ";" or " "`)
	}
	for _, field := range v.Get("fields").List() {
		fixed, _, _ := strings.Cut(field.Text(), "{")
		name, _, found := strings.Cut(fixed, "=")
		if !found && join.FieldMark() != "," {
			name, _, found = strings.Cut(fixed, ",")
		}
		if !found || strings.Contains(name, "}") {
			field.Fail("a field starts with its name and = or a comma, as in v1={signature}")
		}
		join.Parts = append(join.Parts, Part{Label: name, Value: d.template(field), Source: field.Text()})
	}
	return join
}

// FieldMark is what a verifier splits fields at: the separator without the
// spaces around it, or else a space.
func (j *Join) FieldMark() string {
	if j.Separator == " " {
		return j.Separator
	}
	return strings.TrimSpace(j.Separator)
}

// FieldStart is the name of a field and the mark that follows it.
func (p Part) FieldStart() string { return p.Source[:len(p.Label)+1] }
