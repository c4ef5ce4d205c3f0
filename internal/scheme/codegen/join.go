package codegen

import (
	"slices"
	"strings"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
)

// join translates labelled parts. It may write statements, which is safe since a
// join is always at the head of a step or an output.
func (g *generator) join(join *syntax.Join) code {
	parts, separator := join.Parts, join.Separator
	if join.Form == syntax.JSON {
		parts, separator = g.members(parts), ","
	}
	labelled := join.Form == syntax.Plain
	fixed := slices.IndexFunc(parts, func(p syntax.Part) bool { return p.When != nil })
	var joined code
	if fixed < 0 {
		joined = g.form("join", g.literal(separator), g.items(parts, labelled))
	} else {
		joined = g.form("join list", g.literal(separator), g.list(parts, fixed, labelled))
	}
	switch {
	case join.Form == syntax.JSON:
		return chain(" + ", operation, g.literal("{"), joined, g.literal("}"))
	case join.End == "":
		return joined
	}
	end := syntax.Expr(syntax.Literal(join.End))
	if !slices.ContainsFunc(parts, func(p syntax.Part) bool { return p.When == nil }) {
		some := parts[0].When
		for _, part := range parts[1:] {
			some = Call("or", some, part.When)
		}
		end = Call("and", some, end)
	}
	return chain(" + ", operation, joined, g.text(end))
}

// members writes out each part of a JSON object with its name.
func (g *generator) members(parts []syntax.Part) []syntax.Part {
	members := slices.Clone(parts)
	for i, part := range parts {
		value := part.Value
		if !part.Bare && !g.isPlainASCII(value) {
			value = simplify(&syntax.Call{Func: funcs.Lookup("json_escape"), Args: []syntax.Expr{value}})
		}
		if !part.Bare {
			value = Concat(syntax.Literal(`"`), value, syntax.Literal(`"`))
		}
		members[i].Value = Concat(syntax.Literal(`"`+funcs.JSONEscape(part.Label)+`":`), value)
	}
	return members
}

// items writes parts one to a line.
func (g *generator) items(parts []syntax.Part, labelled bool) code {
	if len(parts) == 0 {
		return word("")
	}
	var b strings.Builder
	for i, part := range parts {
		value := g.text(part.Value)
		line := value.source
		if i < len(parts)-1 || !g.has("last entry") {
			line += ","
		}
		b.WriteString("\n" + indent(line+g.label(part, value, labelled), 1))
	}
	return word(b.String() + "\n")
}

// label is a comment that names a part, unless the code says as much.
func (g *generator) label(part syntax.Part, value code, labelled bool) string {
	if !labelled || part.Label == "" || g.spell(part.Label) == value.source {
		return ""
	}
	gap := " "
	if g.language == "python" {
		gap = "  "
	}
	return gap + g.forms["comment"] + " " + g.inert(part.Label)
}

// list declares the first parts, and appends the others as their conditions hold.
func (g *generator) list(parts []syntax.Part, fixed int, labelled bool) code {
	list := g.newName("parts")
	g.emit("list", list, g.items(parts[:fixed], labelled))
	for _, part := range parts[fixed:] {
		g.when(part.When, func() {
			value := g.text(part.Value)
			g.write(g.form("append", list, value).source + g.label(part, value, labelled))
		})
	}
	return list
}
