package codegen

import (
	"slices"
	"strings"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
)

// Call applies the language's function of that name.
func Call(name string, args ...syntax.Expr) syntax.Expr {
	return &syntax.Call{Func: funcs.Lookup(name), Args: args}
}

// Concat joins expressions, and runs neighbouring literals together.
func Concat(pieces ...syntax.Expr) syntax.Expr {
	var flat []syntax.Expr
	for _, piece := range pieces {
		for _, piece := range Pieces(piece) {
			literal, isLiteral := piece.(syntax.Literal)
			if isLiteral && len(flat) > 0 {
				if before, follows := flat[len(flat)-1].(syntax.Literal); follows {
					flat[len(flat)-1] = before + literal
					continue
				}
			}
			if !isLiteral || literal != "" {
				flat = append(flat, piece)
			}
		}
	}
	switch len(flat) {
	case 0:
		return syntax.Literal("")
	case 1:
		return flat[0]
	}
	return &syntax.Template{Pieces: flat}
}

// Pieces undoes [Concat].
func Pieces(e syntax.Expr) []syntax.Expr {
	if template, is := e.(*syntax.Template); is {
		return template.Pieces
	}
	return []syntax.Expr{e}
}

func isCall(e syntax.Expr, names ...string) bool {
	call, is := e.(*syntax.Call)
	return is && slices.Contains(names, call.Func.Name)
}

func isKind(e syntax.Expr, kind funcs.Kind) bool {
	call, is := e.(*syntax.Call)
	return is && call.Func.Kind == kind
}

func hasTrait(e syntax.Expr, trait funcs.Trait) bool {
	call, is := e.(*syntax.Call)
	return is && call.Func.Has(trait)
}

func readsHeaders(e syntax.Expr) bool { return hasTrait(e, funcs.ReadsHeaders) }

// Children lists the nodes under e. It includes the conditions of parts, which
// syntax's own walks leave out.
func Children(e syntax.Expr) []syntax.Expr {
	switch e := e.(type) {
	case *syntax.Template:
		return e.Pieces
	case *syntax.Call:
		return e.Args
	case *syntax.Join:
		var all []syntax.Expr
		for _, part := range e.Parts {
			all = append(all, part.When, part.Value)
		}
		return slices.DeleteFunc(all, func(e syntax.Expr) bool { return e == nil })
	}
	return nil
}

// Contains reports whether match accepts e or any node under it.
func Contains(e syntax.Expr, match func(syntax.Expr) bool) bool {
	return e != nil && (match(e) || slices.ContainsFunc(Children(e), func(child syntax.Expr) bool { return Contains(child, match) }))
}

// reaches is Contains, and follows references to steps.
func reaches(def *syntax.Definition, e syntax.Expr, match func(syntax.Expr) bool) bool {
	seen := map[syntax.StepRef]bool{}
	var visit func(syntax.Expr) bool
	visit = func(e syntax.Expr) bool {
		ref, isRef := e.(syntax.StepRef)
		if found := match(e); found || !isRef || seen[ref] {
			return found
		}
		seen[ref] = true
		step := def.Step(string(ref))
		return Contains(step.When, visit) || Contains(step.Value, visit)
	}
	return Contains(e, visit)
}

// uses reports whether match accepts anything that signing may compute.
func uses(def *syntax.Definition, match func(syntax.Expr) bool) bool {
	return slices.ContainsFunc(def.Rules, func(r syntax.Rule) bool { return reaches(def, r.When, match) }) ||
		slices.ContainsFunc(def.Outputs, func(o syntax.Output) bool { return reaches(def, o.When, match) || reaches(def, o.Value, match) })
}

// mayName reports whether a call that reads headers could read this one.
func mayName(def *syntax.Definition, call syntax.Expr, header string) bool {
	header = strings.ToLower(header)
	return slices.ContainsFunc(Children(call), func(arg syntax.Expr) bool {
		if ref, isRef := arg.(syntax.StepRef); isRef {
			arg = def.Step(string(ref)).Value
		}
		if isCall(arg, "header_names") {
			return mayName(def, arg, header)
		}
		list, known := arg.(syntax.Literal)
		return !known || slices.ContainsFunc(strings.Split(strings.ToLower(string(list)), ";"), func(pattern string) bool {
			prefix, wild := strings.CutSuffix(pattern, "*")
			return header == pattern || wild && strings.HasPrefix(header, prefix)
		})
	})
}

// Reads reports whether the scheme may read the named header.
func Reads(def *syntax.Definition, header string) bool {
	return uses(def, func(e syntax.Expr) bool { return readsHeaders(e) && mayName(def, e, header) })
}

// Varies reports whether an output is made from the time, the nonce or the
// request, so that a value typed for one request is wrong for the next.
func Varies(def *syntax.Definition, output syntax.Output) bool {
	return def.CarriesSignature(output.Value) || def.Reaches(output.Value, func(e syntax.Expr) bool {
		switch e.(type) {
		case syntax.Clock, syntax.Input:
			return true
		}
		return readsHeaders(e)
	})
}

// maxLines is the most lines of a body that are written one to a line.
const maxLines = 200

// byLine cuts a body into its lines, so that it reads in the source as it was typed.
func byLine(body syntax.Expr) syntax.Expr {
	if n := strings.Count(strings.TrimSuffix(sample(body), "\n"), "\n"); n == 0 || n > maxLines {
		return body
	}
	join := &syntax.Join{}
	var line []syntax.Expr
	for _, piece := range Pieces(body) {
		literal, isLiteral := piece.(syntax.Literal)
		if !isLiteral {
			line = append(line, piece)
		}
		for text := range strings.Lines(string(literal)) {
			if line = append(line, syntax.Literal(text)); strings.HasSuffix(text, "\n") {
				join.Parts, line = append(join.Parts, syntax.Part{Value: Concat(line...)}), nil
			}
		}
	}
	if len(line) > 0 {
		join.Parts = append(join.Parts, syntax.Part{Value: Concat(line...)})
	}
	return join
}
