package codegen

import (
	"slices"
	"strings"

	"sigpost/internal/lang"
)

// Call applies the language's function of that name.
func Call(name string, args ...lang.Expr) lang.Expr {
	return &lang.Call{Func: lang.Lookup(name), Args: args}
}

// Concat joins expressions, and runs neighbouring literals together.
func Concat(pieces ...lang.Expr) lang.Expr {
	var flat []lang.Expr
	for _, piece := range pieces {
		for _, piece := range Pieces(piece) {
			literal, isLiteral := piece.(lang.Literal)
			if isLiteral && len(flat) > 0 {
				if before, follows := flat[len(flat)-1].(lang.Literal); follows {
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
		return lang.Literal("")
	case 1:
		return flat[0]
	}
	return &lang.Template{Pieces: flat}
}

// Pieces undoes [Concat].
func Pieces(e lang.Expr) []lang.Expr {
	if template, is := e.(*lang.Template); is {
		return template.Pieces
	}
	return []lang.Expr{e}
}

func isCall(e lang.Expr, names ...string) bool {
	call, is := e.(*lang.Call)
	return is && slices.Contains(names, call.Func.Name)
}

func isKind(e lang.Expr, kind lang.Kind) bool {
	call, is := e.(*lang.Call)
	return is && call.Func.Kind == kind
}

func readsHeaders(e lang.Expr) bool { return isCall(e, "header", "header_names", "header_lines") }

// Children lists the nodes under e. It includes the conditions of parts, which
// lang's own walks leave out.
func Children(e lang.Expr) []lang.Expr {
	switch e := e.(type) {
	case *lang.Template:
		return e.Pieces
	case *lang.Call:
		return e.Args
	case *lang.Join:
		var all []lang.Expr
		for _, part := range e.Parts {
			all = append(all, part.When, part.Value)
		}
		return slices.DeleteFunc(all, func(e lang.Expr) bool { return e == nil })
	}
	return nil
}

// Contains reports whether match accepts e or any node under it.
func Contains(e lang.Expr, match func(lang.Expr) bool) bool {
	return e != nil && (match(e) || slices.ContainsFunc(Children(e), func(child lang.Expr) bool { return Contains(child, match) }))
}

// reaches is Contains, and follows references to steps.
func reaches(def *lang.Definition, e lang.Expr, match func(lang.Expr) bool) bool {
	seen := map[lang.StepRef]bool{}
	var visit func(lang.Expr) bool
	visit = func(e lang.Expr) bool {
		ref, isRef := e.(lang.StepRef)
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
func uses(def *lang.Definition, match func(lang.Expr) bool) bool {
	return slices.ContainsFunc(def.Rules, func(r lang.Rule) bool { return reaches(def, r.When, match) }) ||
		slices.ContainsFunc(def.Outputs, func(o lang.Output) bool { return reaches(def, o.When, match) || reaches(def, o.Value, match) })
}

// mayName reports whether a call that reads headers could read this one.
func mayName(def *lang.Definition, call lang.Expr, header string) bool {
	header = strings.ToLower(header)
	return slices.ContainsFunc(Children(call), func(arg lang.Expr) bool {
		if ref, isRef := arg.(lang.StepRef); isRef {
			arg = def.Step(string(ref)).Value
		}
		if isCall(arg, "header_names") {
			return mayName(def, arg, header)
		}
		list, known := arg.(lang.Literal)
		return !known || slices.ContainsFunc(strings.Split(strings.ToLower(string(list)), ";"), func(pattern string) bool {
			prefix, wild := strings.CutSuffix(pattern, "*")
			return header == pattern || wild && strings.HasPrefix(header, prefix)
		})
	})
}

// Reads reports whether the scheme may read the named header.
func Reads(def *lang.Definition, header string) bool {
	return uses(def, func(e lang.Expr) bool { return readsHeaders(e) && mayName(def, e, header) })
}

// Varies reports whether an output is made from the time, the nonce or the
// request, so that a value typed for one request is wrong for the next.
func Varies(def *lang.Definition, output lang.Output) bool {
	return def.CarriesSignature(output.Value) || def.Reaches(output.Value, func(e lang.Expr) bool {
		switch e.(type) {
		case lang.Clock, lang.Input:
			return true
		}
		return readsHeaders(e)
	})
}

// maxLines is the most lines of a body that are written one to a line.
const maxLines = 200

// byLine cuts a body into its lines, so that it reads in the source as it was typed.
func byLine(body lang.Expr) lang.Expr {
	if n := strings.Count(strings.TrimSuffix(sample(body), "\n"), "\n"); n == 0 || n > maxLines {
		return body
	}
	join := &lang.Join{}
	var line []lang.Expr
	for _, piece := range Pieces(body) {
		literal, isLiteral := piece.(lang.Literal)
		if !isLiteral {
			line = append(line, piece)
		}
		for text := range strings.Lines(string(literal)) {
			if line = append(line, lang.Literal(text)); strings.HasSuffix(text, "\n") {
				join.Parts, line = append(join.Parts, lang.Part{Value: Concat(line...)}), nil
			}
		}
	}
	if len(line) > 0 {
		join.Parts = append(join.Parts, lang.Part{Value: Concat(line...)})
	}
	return join
}
