package codegen

import (
	"slices"
	"strings"

	"sigpost/internal/scheme/codegen/ir"
	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
)

// source is a body, or other text with members, that a function reads.
type source struct {
	text   ir.Expr
	format document.Format
	// hidden are the paths of the signature, which is no part of what is read.
	hidden []string
	// fields, unless it is nil, has its members already, whatever its format.
	fields ir.Expr
}

// source tells the format from where the text comes from, as the engine does from
// its first byte. JSON is the safe guess: its readers refuse anything else.
func (f *function) source(e syntax.Expr) source {
	switch e {
	case syntax.Body:
		return f.wholeBody()
	case syntax.PlainBody:
		if _, differs := f.known[e]; !differs {
			return f.wholeBody()
		}
		f.noteFormat(f.def.plain)
		return source{text: f.value(e), format: f.def.plain}
	}
	value := f.listOrValue(e)
	if f.isPairs(value) {
		return source{text: f.asQuery(value), format: document.Form, fields: value}
	}
	s := source{text: value, format: document.JSON}
	origin := Pieces(resolve(&f.def.Definition, e))[0]
	start, isLiteral := origin.(syntax.Literal)
	call, isCall := origin.(*syntax.Call)
	switch {
	case isLiteral:
		s.format = document.FormatOf(string(start))
	case origin == syntax.Query, isCall && call.Func.Has(funcs.TakesList):
		s.format = document.Form
	}
	return s
}

func (f *function) wholeBody() source {
	s := source{text: f.content, format: f.format, hidden: namesOf(f.signatures)}
	if f.fields == nil {
		f.noteFormat(f.format)
		return s
	}
	f.noteFormat(document.JSON)
	f.noteFormat(document.Form)
	s.fields = f.fields
	return s
}

func (f *function) bodyCall(call *syntax.Call) ir.Expr {
	if either := asCall(call.Args[0], "or"); either != nil {
		// Each may have a format of its own.
		on := func(subject syntax.Expr) ir.Expr {
			return f.bodyCall(&syntax.Call{Func: call.Func, Args: append([]syntax.Expr{subject}, call.Args[1:]...)})
		}
		return conditional(f.condition(either.Args[0]), on(either.Args[0]), on(either.Args[1]))
	}
	s := f.source(call.Args[0])
	name := call.Func.Name
	switch {
	case name == "field":
		return f.member(s, call.Args[1])
	case name == "members":
		return f.members(s, "json_pairs", f.fixed(call, 1))
	case name == "simple_members":
		return f.members(s, "json_simple_pairs", f.fixed(call, 1))
	case name == "json_field":
		return ir.Apply("json_scalar", append([]ir.Expr{s.text}, f.path(call.Args[1])...)...)
	case s.format != document.JSON:
		return f.refuse("%s of a body that is not JSON", name)
	case name == "flat_members":
		return f.flatMembers(s, f.fixed(call, 1), f.fixed(call, 2))
	}
	within := ""
	if name == "raw_field" {
		within = f.fixed(call, 1) + "."
	}
	if slices.ContainsFunc(s.hidden, func(path string) bool { return strings.HasPrefix(path, within) }) {
		return f.refuse("a signature that is inside the very text that it signs")
	}
	switch name {
	case "raw_field":
		return ir.Apply("json_raw", append([]ir.Expr{s.text}, f.path(call.Args[1])...)...)
	case "minify_json", "sort_json", "join_json":
		return ir.Apply(name, append([]ir.Expr{s.text}, f.values(call.Args[1:])...)...)
	}
	return f.refuse("the function %s", name)
}

// path gives the names of a path, which is fixed or is a loop's item.
func (f *function) path(e syntax.Expr) []ir.Expr {
	paths := f.choices
	literal, known := e.(syntax.Literal)
	if known {
		paths = []string{string(literal)}
	}
	unusual := func(path string) bool {
		return strings.Contains(path, "*") || !known && strings.ContainsAny(path, "?[ \t\n")
	}
	switch {
	case !known && (e != syntax.Item || paths == nil):
		f.refuse("a path into the body that varies")
	case slices.ContainsFunc(paths, unusual):
		f.refuse("a path into the body with a * in it")
	case !known:
		return []ir.Expr{ir.Apply("spread_path", f.value(e))}
	}
	return literals(f.names(string(literal))...)
}

// names splits a path at its dots, unless the example's body has a name with dots in it.
func (f *function) names(path string) []string {
	if path == "" {
		return nil
	}
	names := strings.Split(path, ".")
	for i := range names {
		dotted := strings.Join(names[i:], ".")
		if i < len(names)-1 && strings.Contains(sample(f.Body), `"`+dotted+`"`) {
			return append(names[:i], dotted)
		}
	}
	return names
}

// member gives the decoded value at a path.
func (f *function) member(s source, path syntax.Expr) ir.Expr {
	switch {
	case s.fields != nil:
		return ir.Apply("pair_named", s.fields, f.value(path))
	case s.format == document.Form:
		return ir.Apply("pair_named", ir.Apply("form_pairs", s.text), f.value(path))
	case s.format == document.XML:
		return ir.Apply("xml_field", append([]ir.Expr{s.text}, f.xmlPath(path)...)...)
	}
	return ir.Apply("json_field", append([]ir.Expr{s.text}, f.path(path)...)...)
}

func (f *function) xmlPath(e syntax.Expr) []ir.Expr {
	names := f.path(e)
	for _, name := range names {
		if literal, known := name.(ir.Literal); known && strings.Trim(string(literal), "0123456789") == "" {
			f.refuse("a path into XML with an index in it")
		}
	}
	return names
}

// members lists those at a path. jsonForm is how JSON's are listed.
func (f *function) members(s source, jsonForm, path string) ir.Expr {
	var pairs ir.Expr
	switch {
	case s.fields != nil:
		pairs = s.fields
	case s.format == document.XML || s.format == document.Form && path != "":
		return f.refuse("listing the members of a body that is %s", s.format)
	case s.format == document.Form:
		pairs = f.decoded(s.text)
	default:
		pairs = ir.Apply(jsonForm, append([]ir.Expr{s.text}, f.path(syntax.Literal(path))...)...)
	}
	var hidden []string
	for _, signature := range s.hidden {
		name, inside := strings.CutPrefix("."+signature, strings.TrimSuffix("."+path, ".")+".")
		if inside && s.format == document.JSON && strings.Contains(name, ".") {
			return f.refuse("a signature that is inside the very text that it signs")
		}
		if inside {
			hidden = append(hidden, name)
		}
	}
	return without(pairs, hidden)
}

func without(pairs ir.Expr, names []string) ir.Expr {
	if len(names) == 0 {
		return pairs
	}
	return applyTo("pairs_without", pairs, names...)
}

func (f *function) flatMembers(s source, opening, closing string) ir.Expr {
	var hidden []string
	for _, signature := range s.hidden {
		names := strings.Split(signature, ".")
		for _, name := range names[1:] {
			names[0] += opening + name + closing
		}
		hidden = append(hidden, names[0])
	}
	return without(applyTo("flat_members", s.text, opening, closing), hidden)
}

// withMember returns a body with an output set in it.
func (f *function) withMember(body ir.Expr, format document.Format, o syntax.Output, value ir.Expr) ir.Expr {
	if o.Name == "" {
		return value
	}
	f.noteFormat(format)
	path := syntax.Literal(o.Name)
	switch {
	case format == document.Form && body == ir.Literal(""):
		return ir.Apply("add_param", body, ir.Literal(o.Name), value)
	case format == document.Form:
		return ir.Apply("add_param", applyTo("without_params", body, o.Name), ir.Literal(o.Name), value)
	case format == document.XML && o.Markup:
		return ir.Apply("xml_add", append([]ir.Expr{body, value}, f.xmlPath(path)...)...)
	case format == document.XML:
		return ir.Apply("xml_set", append([]ir.Expr{body, value}, f.xmlPath(path)...)...)
	case !o.Bare && !o.Markup:
		value = jsonString(value)
	}
	return ir.Apply("json_set", append([]ir.Expr{body, value}, f.path(path)...)...)
}
