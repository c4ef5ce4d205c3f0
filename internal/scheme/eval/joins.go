package eval

import (
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/jsondoc"
)

// The most turns of a loop: over names, each of which may mean a search of the
// headers, and over parameters.
const (
	maxListed = 256
	maxItems  = 10_000
)

func (e *evaluator) template(template *syntax.Template) Text {
	var buffer [8]Text
	pieces := buffer[:0]
	for _, piece := range template.Pieces {
		pieces = append(pieces, e.spend(e.value(piece)))
	}
	return taint.Concat(pieces...)
}

// activeParts returns the parts that apply, in the sender's order.
func (e *evaluator) activeParts(join *syntax.Join) []syntax.Part {
	parts := join.Parts
	if slices.ContainsFunc(parts, func(p syntax.Part) bool { return !e.applies(p.When) }) {
		parts = slices.DeleteFunc(slices.Clone(parts), func(p syntax.Part) bool { return !e.applies(p.When) })
	}
	if join.Order == nil || e.signing {
		return parts
	}
	return e.reorder(parts, listedNames(e.value(join.Order).Reveal()))
}

// reorder leaves the parts as they are unless the names are exactly theirs.
func (e *evaluator) reorder(parts []syntax.Part, names []string) []syntax.Part {
	if len(names) != len(parts) {
		return parts
	}
	ordered := make([]syntax.Part, len(parts))
	for _, part := range parts {
		name, _, _ := strings.Cut(e.value(part.Value).Reveal(), ":")
		i := slices.Index(names, strings.ToLower(name))
		if i < 0 || ordered[i].Value != nil {
			return parts
		}
		ordered[i] = part
	}
	return ordered
}

// listedNames reads names in lower case and without quotes. They are joined by
// spaces, or else by commas or semicolons.
func listedNames(list string) []string {
	list = strings.ToLower(strings.TrimSpace(list))
	names := strings.Fields(list)
	if len(names) == 1 {
		names = strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ';' })
	}
	for i, name := range names {
		names[i] = strings.Trim(name, `",;`)
	}
	return names
}

// join labels each part together with the separator that follows it.
func (e *evaluator) join(join *syntax.Join) (Text, []Part) {
	active := e.activeParts(join)
	if join.Form == syntax.JSON && len(active) == 0 {
		return Plain("{}"), nil
	}
	parts := e.newParts(len(active))
	for i := range active {
		parts[i] = Part{active[i].Label, active[i].Source, e.spend(e.value(active[i].Value))}
	}
	if join.Form == syntax.JSON {
		return jsonObject(active, parts), parts
	}
	return e.joinParts(parts, join.Separator, join.End), parts
}

func (e *evaluator) newParts(count int) []Part {
	used := len(e.parts)
	if used+count > cap(e.parts) {
		return make([]Part, count)
	}
	e.parts = e.parts[:used+count]
	return slices.Clip(e.parts[used:])
}

func (e *evaluator) joinParts(parts []Part, separator, end string) Text {
	between := e.literal(separator)
	spans := len(parts)
	for _, part := range parts {
		spans += taint.Count(part.Value)
	}
	joined := taint.NewBuilder(spans)
	for i, part := range parts {
		after := between
		if i == len(parts)-1 {
			after = e.literal(end)
		}
		joined.Add(part.Value, part.Label)
		joined.Add(e.spend(after), part.Label)
	}
	return joined.Text()
}

func jsonObject(members []syntax.Part, parts []Part) Text {
	object := taint.NewBuilder(3 * len(parts))
	for i, part := range parts {
		before := jsondoc.Quote(part.Label) + ":"
		after := ","
		value := part.Value
		if i == 0 {
			before = "{" + before
		}
		if i == len(parts)-1 {
			after = "}"
		}
		if !members[i].Bare {
			before += `"`
			after = `"` + after
			value = taint.Map(value, jsondoc.Escape)
		}
		object.Add(Plain(before), part.Label)
		object.Add(value, part.Label)
		object.Add(Plain(after), part.Label)
	}
	return object.Text()
}

// items returns the turns of a loop, or else the hole that its list has.
func (e *evaluator) items(loop *syntax.Loop) (items []funcs.Pair, hole Text) {
	list := e.spend(e.value(loop.List))
	if name, found := taint.FirstUnknown(list); found {
		return nil, taint.Unknown(name)
	}
	mark := loop.Split
	most := maxListed
	if mark == "" {
		mark = "&"
		most = maxItems
	}
	if strings.Count(list.Reveal(), mark) >= most {
		name := syntax.Name(loop.List)
		return nil, e.fail(name, messageError{fmt.Errorf("%s has more than %d items", name, most)})
	}
	if loop.Split == "" {
		return funcs.Pairs(list), Text{}
	}
	for _, piece := range taint.Split(list, loop.Split) {
		if name := taint.Trim(piece, " "); taint.Len(name) > 0 {
			items = append(items, funcs.Pair{Name: name})
		}
	}
	return items, Text{}
}

// forEach calls do with each item in force. A loop may run inside another.
func (e *evaluator) forEach(items []funcs.Pair, do func(label string)) {
	outer := e.item
	for _, item := range items {
		e.item = item
		do(fmt.Sprintf("%.40s", strings.Trim(item.Name.String(), `"`)))
	}
	e.item = outer
}

func (e *evaluator) loop(loop *syntax.Loop) (Text, []Part) {
	items, hole := e.items(loop)
	if hasHole(hole) {
		return hole, nil
	}
	var parts []Part
	e.forEach(items, func(label string) {
		parts = append(parts, Part{label, label, e.spend(e.value(loop.Body))})
	})
	return e.joinParts(parts, loop.Separator, loop.End), parts
}

func (e *evaluator) unroll(loop *syntax.Loop) *syntax.Join {
	join := &syntax.Join{Separator: loop.Separator, End: loop.End}
	items, _ := e.items(loop)
	constant := func(text Text) syntax.Expr {
		if !taint.HasSecret(text) {
			return syntax.Literal(text.Reveal())
		}
		// A literal would show the secret, so a new node stands for it.
		node := &syntax.Template{}
		e.fix(node, text)
		return node
	}
	e.forEach(items, func(label string) {
		body := loop.For(constant(e.item.Name), constant(e.item.Value))
		join.Parts = append(join.Parts, syntax.Part{Label: label, Source: label, Value: e.chosen(body)})
	})
	return join
}
