package syntax

import (
	"strings"

	"sigpost/internal/scheme/funcs"
)

// Describe says in a few words what e does, such as "HMAC-SHA256 with secret → hex".
func Describe(e Expr) string {
	head, calls := Pipeline(e)
	if len(calls) == 0 {
		return Name(head)
	}
	if _, isRef := head.(StepRef); isRef {
		return describeCalls(calls)
	}
	return Name(head) + " → " + describeCalls(calls)
}

func describeCalls(calls []*Call) string {
	words := make([]string, len(calls))
	for i, call := range calls {
		words[i] = call.describe(call.Args[1:])
	}
	return strings.Join(words, " → ")
}

// Name returns a short phrase for e, for use in a sentence.
func Name(e Expr) string {
	switch e := e.(type) {
	case Literal:
		return quote(string(e))
	case Input:
		return string(e)
	case VariableRef:
		return string(e)
	case OptionRef:
		return string(e)
	case StepRef:
		return string(e)
	case Clock:
		return e.describe()
	case *Template:
		return quote(e.outline())
	case *Join:
		return e.describe()
	case *Loop:
		return "for each of " + Name(e.List) + ", " + (&Join{Separator: e.Separator}).describe()
	case *Call:
		if e.Func.Kind == funcs.Special {
			return e.describe(e.Args)
		}
		head, calls := Pipeline(e)
		return "(" + Name(head) + " → " + describeCalls(calls) + ")"
	}
	return ""
}

func (c *Call) describe(args []Expr) string {
	names := make([]string, len(args))
	for i, arg := range args {
		names[i] = Name(arg)
	}
	return c.Func.Describe(names)
}

func (j *Join) describe() string {
	switch {
	case j.Form == JSON:
		return "JSON object"
	case j.Separator == "":
		return "join with no separator"
	}
	return "join with " + quote(j.Separator)
}

func (t *Template) outline() string {
	var b strings.Builder
	for _, piece := range t.Pieces {
		if literal, isLiteral := piece.(Literal); isLiteral {
			b.WriteString(string(literal))
		} else {
			name := Name(piece)
			if _, calls := Pipeline(piece); len(calls) > 0 {
				name = name[1 : len(name)-1] // braces in place of its brackets
			}
			b.WriteString("{" + name + "}")
		}
	}
	return b.String()
}

func quote(text string) string {
	return "'" + strings.ReplaceAll(strings.ReplaceAll(text, "\n", `\n`), "\r", `\r`) + "'"
}
