package syntax

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/store/yamldoc"
)

const (
	// maxSteps lets a set of steps fit in a uint64.
	maxSteps = 64
	maxCases = 32
	// maxExpanded keeps a walk that follows every reference quick.
	maxExpanded = 10_000
)

func stepKeys() []string {
	return []string{
		"name", "title", "about", "operation",
		"value", "text", "parts", "json", "cases", "fields", "more",
		"for_each", "split", "prefix", "join", "end", "order", "then",
		"when", "secret", "as_sent", "must_list", "remove",
	}
}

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

func (d *decoder) readSteps(sources []stepSource) {
	for i, source := range sources {
		if i == maxSteps {
			source.Fail("a scheme has at most %d steps", maxSteps)
			return
		}
		step := d.readStep(source)
		d.Steps = append(d.Steps, step)
		d.declare(source.Get("name"), step.Name, StepRef(step.Name))
		if !d.file.failed() && d.expandedSize(step.Value) > maxExpanded {
			source.Fail("step %s refers to earlier steps so many times over that it has more than %d pieces", step.Name, maxExpanded)
		}
		if d.file.failed() {
			return
		}
	}
}

func (d *decoder) readStep(source stepSource) Step {
	v := source.Object
	name := v.Get("name").Text()
	step := Step{
		Name:      name,
		Title:     cmp.Or(v.Get("title").Text(), strings.ReplaceAll(name, "_", " ")),
		About:     sentence(v.Get("about")),
		Operation: sentence(v.Get("operation")),
		Value:     d.then(v.Get("then"), d.stepValue(source)),
		When:      d.condition(v.Get("when")),
		Secret:    v.Get("secret").Bool(),
		AsSent:    v.Get("as_sent").Bool(),
	}
	step.ByCase = step.Operation == "" && v.Get("cases").Present() && !v.Get("for_each").Present()
	step.Operation = cmp.Or(step.Operation, Describe(step.Value))
	if required := v.Get("must_list"); required.Present() {
		step.MustList = d.template(required)
		if !step.AsSent {
			required.Fail("must_list goes with as_sent: true")
		}
	}
	return step
}

func (d *decoder) stepValue(source stepSource) Expr {
	v := source.Object
	key := onlyKey(v, "a step", "value", "text", "parts", "json", "cases", "fields")
	looping := v.Get("for_each").Present()
	switch {
	case looping && (key == "parts" || key == "json" || key == "fields"):
		v.Fail("for_each goes with value, text or cases")
	case !looping && v.Get("split").Present():
		v.Fail("split goes with for_each")
	case !looping && key != "parts" && (v.Get("end").Present() || key != "fields" && v.Get("join").Present()):
		v.Fail("join and end go with parts or for_each")
	case key != "parts" && v.Get("order").Present():
		v.Fail("order goes with parts")
	case key != "fields" && v.Get("prefix").Present():
		v.Fail("prefix goes with fields")
	case len(source.more) > 0 && key != "parts" && key != "json":
		source.more[0].Fail("more adds to a step that has parts or json")
	}
	switch key {
	case "parts":
		return &Join{
			Parts:     d.parts(v.Get(key), source.more...),
			Separator: separator(v.Get("join")),
			End:       separator(v.Get("end")),
			Order:     d.condition(v.Get("order")),
		}
	case "json":
		return &Join{Form: JSON, Parts: d.parts(v.Get(key), source.more...)}
	case "fields":
		return d.fields(v)
	}
	if looping {
		return d.loop(v, key)
	}
	return d.single(v, key)
}

// single reads a value that has no parts.
func (d *decoder) single(v yamldoc.Object, key string) Expr {
	switch key {
	case "value":
		return d.expression(v.Get(key))
	case "cases":
		return d.cases(v.Get(key))
	case "error":
		return &Call{funcs.Lookup("fail"), []Expr{d.template(v.Get(key))}}
	}
	return d.template(v.Get(key))
}

func (d *decoder) loop(v yamldoc.Object, key string) Expr {
	loop := &Loop{
		List:      d.expression(v.Get("for_each")),
		Split:     separator(v.Get("split")),
		Separator: separator(v.Get("join")),
		End:       separator(v.Get("end")),
	}
	outer := d.names
	d.names = maps.Clone(outer)
	d.names[string(Item)] = Item
	d.names[string(ItemValue)] = ItemValue
	loop.Body = d.single(v, key)
	d.names = outer
	return loop
}

// cases become a chain of ifs. If none holds, the value is empty.
func (d *decoder) cases(list yamldoc.Value) Expr {
	items := list.List()
	if len(items) > maxCases {
		list.Fail("a step has at most %d cases", maxCases)
		return Literal("")
	}
	var chain Expr = Literal("")
	for i, item := range slices.Backward(items) {
		v := item.Object("when", "value", "text", "error")
		value := d.single(v, onlyKey(v, "a case", "value", "text", "error"))
		switch {
		case v.Get("when").Present():
			chain = &Call{funcs.Lookup("if"), []Expr{d.expression(v.Get("when")), value, chain}}
		case i < len(items)-1:
			v.Fail("only the last case can go without when")
		default:
			chain = value
		}
	}
	return chain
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
	return d.parsed(v, "|"+v.Text(), func(p *parser) Expr { return p.finish(p.pipes(value)) })
}

func (d *decoder) parts(list yamldoc.Value, more ...yamldoc.Value) []Part {
	items := list.List()
	for _, other := range more {
		items = append(items, other.List()...)
	}
	parts := make([]Part, len(items))
	for i, item := range items {
		parts[i] = d.part(item)
	}
	return parts
}

func (d *decoder) part(item yamldoc.Value) Part {
	if entries := item.Entries(); len(entries) == 1 {
		short := entries[0]
		return Part{Label: short.Key, Value: d.expression(short.Value), Source: short.Text()}
	}
	v := item.Object("label", "value", "text", "default", "when", "bare", "optional")
	key := onlyKey(v, "a part", "value", "text", "default")
	return Part{
		Label:    v.Need("label").Text(),
		Value:    d.single(v, key),
		When:     d.condition(v.Get("when")),
		Source:   v.Get(key).Text(),
		Bare:     v.Get("bare").Bool(),
		Optional: v.Get("optional").Bool(),
		Default:  key == "default",
	}
}

// both is the condition that two others hold, of which either may be nil.
func both(first, second Expr) Expr {
	if first == nil || second == nil {
		return cmp.Or(first, second)
	}
	return &Call{funcs.Lookup("and"), []Expr{first, second}}
}
