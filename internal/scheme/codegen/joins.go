package codegen

import (
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/scheme/codegen/ir"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/text/jsondoc"
)

// sent returns the parts that a signer may write.
func sent(join *syntax.Join) []syntax.Part {
	return slices.DeleteFunc(slices.Clone(join.Parts), func(p syntax.Part) bool { return p.When == never })
}

func (f *function) join(join *syntax.Join) ir.Expr {
	parts := sent(join)
	if join.Form == syntax.JSON {
		return f.object(parts)
	}
	if join.Order != nil && f.def.Verifier {
		return f.reordered(join)
	}
	var items []ir.Item
	for _, part := range parts {
		items = append(items, f.item(part, &ir.Named{Name: part.Label, Value: f.value(part.Value)}))
	}
	isCertain := func(item ir.Item) bool { return item.When == nil }
	whole := joined(join.Separator, items)
	if list, is := whole.(*ir.Join); is && (join.Form == syntax.Fields || join.End != "") {
		list.Held = true
	}
	switch {
	case join.End == "" || slices.ContainsFunc(items, isCertain):
		return ir.Cat(whole, ir.Literal(join.End))
	case len(items) == 0:
		return ir.Literal("")
	}
	anyItem := items[0].When
	for _, item := range items[1:] {
		anyItem = &ir.Or{Left: anyItem, Right: item.When}
	}
	return conditional(anyItem, ir.Cat(whole, ir.Literal(join.End)), ir.Literal(""))
}

func (f *function) item(part syntax.Part, value ir.Expr) ir.Item {
	if part.When == nil {
		return ir.Item{Value: value}
	}
	return ir.Item{Value: value, When: f.condition(part.When)}
}

// joined runs a few items together, and makes a list of more.
func joined(separator string, items []ir.Item) ir.Expr {
	isConditional := func(item ir.Item) bool { return item.When != nil }
	if slices.ContainsFunc(items, isConditional) || separator != "" && len(items) > 2 {
		name := "parts"
		if separator == "\n" {
			name = "lines"
		}
		return &ir.Join{Name: name, Separator: separator, Items: items}
	}
	var pieces []ir.Expr
	for i, item := range items {
		if i > 0 {
			pieces = append(pieces, ir.Literal(separator))
		}
		pieces = append(pieces, unnamed(item.Value))
	}
	return ir.Cat(pieces...)
}

// unnamed lets text that needs no variable run on into its neighbours.
func unnamed(e ir.Expr) ir.Expr {
	if named, is := e.(*ir.Named); is {
		switch named.Value.(type) {
		case ir.Literal, *ir.Concat:
			return named.Value
		}
	}
	return e
}

// reordered puts "name: value" lines in the order of the sender's list.
func (f *function) reordered(join *syntax.Join) ir.Expr {
	line := Call("fail", syntax.Literal("the list of what is signed has a name that this scheme does not sign"))
	for _, part := range slices.Backward(join.Parts) {
		start, _ := Pieces(part.Value)[0].(syntax.Literal)
		name, _, found := strings.Cut(string(start), ":")
		if !found {
			return f.refuse("a verifier of lines whose names vary")
		}
		line = Call("if", Call("is", syntax.Item, syntax.Literal(strings.ToLower(name))), part.Value, line)
	}
	return f.loop(&syntax.Loop{List: join.Order, Split: " ", Body: line, Separator: join.Separator, End: join.End})
}

// object lets the language write a JSON object, if it is sure to write the same bytes.
func (f *function) object(parts []syntax.Part) ir.Expr {
	unfit := func(part syntax.Part) bool {
		_, err := strconv.Atoi(part.Label) // some maps put these first
		return err == nil || part.Bare && !f.isWholeNumber(part.Value)
	}
	if !f.lang.Has("object") || slices.ContainsFunc(parts, unfit) {
		return f.objectAsText(parts)
	}
	var members []ir.Expr
	for _, part := range parts {
		value := f.value(part.Value)
		if part.Bare {
			value = ir.Apply("object_number", value)
		}
		var member ir.Expr = ir.Apply("object_member", ir.Literal(part.Label), value)
		if part.When != nil {
			member = ir.Apply("object_spread", conditional(f.condition(part.When), ir.Apply("object", member), ir.Apply("object")))
		}
		members = append(members, member)
	}
	return ir.Apply("object_json", ir.Apply("object", members...))
}

func (f *function) isWholeNumber(e syntax.Expr) bool {
	clock, is := resolve(&f.def.Definition, e).(syntax.Clock)
	return is && (clock.Pattern == syntax.Unix || clock.Pattern == syntax.UnixMilli)
}

func (f *function) objectAsText(parts []syntax.Part) ir.Expr {
	var items []ir.Item
	for _, part := range parts {
		name := ir.Literal(jsondoc.Quote(part.Label) + ":")
		value := &ir.Named{Name: part.Label, Value: f.value(part.Value)}
		var member ir.Expr
		switch {
		case part.Bare:
			member = ir.Cat(name, unnamed(value))
		case f.lang.Has("json_member"):
			member = ir.Apply("json_member", ir.Literal(part.Label), value)
		default:
			member = ir.Cat(name, jsonString(value.Value))
		}
		items = append(items, f.item(part, member))
	}
	members := joined(",", items)
	if list, is := members.(*ir.Join); is {
		list.Name = "members"
		list.Held = true
	}
	return ir.Cat(ir.Literal("{"), members, ir.Literal("}"))
}

func jsonString(text ir.Expr) ir.Expr {
	if literal, known := text.(ir.Literal); known {
		return ir.Literal(jsondoc.Quote(string(literal)))
	}
	return ir.Apply("json_string", text)
}

// loop is for a list that is known only when the program runs.
func (f *function) loop(loop *syntax.Loop) ir.Expr {
	collect := &ir.Collect{Item: &ir.Var{Name: "item"}, Separator: loop.Separator}
	outerItem := f.known[syntax.Item]
	outerValue := f.known[syntax.ItemValue]
	outerChoices := f.choices
	var item, itemValue ir.Expr
	if loop.Split == "" {
		collect.Item.Name = "member"
		collect.List = f.pairs(loop.List)
		item = ir.Apply("pair_name", collect.Item)
		itemValue = ir.Apply("pair_value", collect.Item)
		f.choices = nil
	} else {
		collect.List, item = f.splitList(loop, collect.Item)
		itemValue = ir.Literal("")
	}
	f.setItem(item, itemValue)
	collect.Value = f.value(loop.Body)
	f.setItem(outerItem, outerValue)
	f.choices = outerChoices

	switch loop.End {
	case "":
	case loop.Separator:
		collect.End = loop.End
		collect.Separator = ""
	default:
		return f.refuse("for_each with an end that differs from its join")
	}
	return collect
}

func (f *function) setItem(item, value ir.Expr) {
	delete(f.known, syntax.Item)
	delete(f.known, syntax.ItemValue)
	if item != nil {
		f.known[syntax.Item] = item
		f.known[syntax.ItemValue] = value
	}
}

// splitList returns the list and its item, and notes which items there can be.
func (f *function) splitList(loop *syntax.Loop, v *ir.Var) (list, item ir.Expr) {
	texts := f.alternatives(loop.List)
	mark := loop.Split
	all := strings.Join(texts, mark+" ")
	if texts != nil && strings.Count(all, mark) == strings.Count(all, mark+" ") {
		mark = strings.TrimRight(mark, " ") + " "
	}
	f.choices = nil
	tidy := texts != nil
	for _, text := range texts {
		for name := range strings.SplitSeq(text, mark) {
			tidy = tidy && name == strings.Trim(name, " ")
			f.choices = append(f.choices, strings.Trim(name, " "))
		}
	}
	list = applyTo("split_list", f.value(loop.List), mark)
	if tidy || mark == " " {
		return list, v
	}
	return list, &ir.Shared{Name: "name", Value: ir.Apply("trim", v)}
}

// alternatives returns every text that e can be, or nil if that is not known.
func (f *function) alternatives(e syntax.Expr) []string {
	if ref, isRef := e.(syntax.StepRef); isRef && f.def.Step(string(ref)).AsSent {
		return nil
	}
	e = resolve(&f.def.Definition, e)
	if literal, known := e.(syntax.Literal); known {
		return []string{string(literal)}
	}
	choice := asCall(e, "if")
	if choice == nil {
		return nil
	}
	then := f.alternatives(choice.Args[1])
	otherwise := f.alternatives(choice.Args[2])
	if then == nil || otherwise == nil || len(then)+len(otherwise) > maxFolded {
		return nil
	}
	return append(then, otherwise...)
}
