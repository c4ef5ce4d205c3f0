package diagnose

import (
	"fmt"
	"strings"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
)

// reword says a cause to whoever can put it right. A vendor signs its callbacks
// rightly, so for those it is the receiver.
func (q *inquiry) reword(cause Cause) Cause {
	if q.fromVendor {
		cause.Message = q.forReceiver(cause)
	}
	if q.item != "" {
		cause.Message = "In " + q.item + ": " + cause.Message
	}
	return cause
}

func (q *inquiry) forReceiver(cause Cause) string {
	finding := cause.Message
	if end := strings.Index(finding, ". "); end >= 0 {
		finding = finding[:end+1]
	}
	finding = strings.NewReplacer(
		"but not sent so", "but is not so here", "was sent", "arrived here", "but sent", "but arrived here", "and sent", "and arrived here",
		"was not sent", "is not here", q.vendor+" expects", "the request here has",
	).Replace(finding)
	const rawBody = "%s %s signs the bytes that it sends, so %s. Verify the raw body, before any parser or middleware reads it."
	switch cause.Kind {
	case Body:
		return fmt.Sprintf(rawBody, finding, q.vendor, "the receiver has changed them, most often by parsing the body and writing it again")
	case LineEndings:
		return fmt.Sprintf(rawBody, finding, q.vendor, "the receiver has changed them, as reading a body line by line does")
	case Charset:
		return fmt.Sprintf(rawBody, finding, q.vendor, "the receiver has decoded them with the wrong charset")
	case Path, Query:
		return fmt.Sprintf("%s A proxy or the receiver's framework has changed the URL. Verify with the one that %s was given to call.",
			finding, q.vendor)
	case Header:
		if strings.HasPrefix(finding, "There is no") {
			return fmt.Sprintf("%s %s sends it, so check that no proxy removes it, and that the receiver reads it under that name.",
				finding, q.vendor)
		}
	case Time:
		if strings.Contains(finding, "tolerance") {
			return finding + " Verify a callback as soon as it arrives, and check the receiver's clock."
		}
	}
	return cause.Message
}

// Forms names the accepted forms that a request has, such as body_hash=md5: a
// choice of hash, and any other that is not the usual one.
func Forms(scheme *eval.Scheme, matched map[string]string) []string {
	var forms []string
	for _, option := range scheme.Definition().Options {
		value, found := matched[option.Name]
		if found && (value != option.Default || funcs.Lookup(value) != nil && funcs.Lookup(value).Kind == funcs.Hashing) {
			forms = append(forms, option.Name+"="+value)
		}
	}
	return forms
}

// InPlainWords returns problems as a report words them.
func InPlainWords(scheme *eval.Scheme, problems []eval.Problem) []eval.Problem {
	plain := make([]eval.Problem, len(problems))
	for i, p := range problems {
		plain[i] = plainProblem(scheme.Definition(), p)
	}
	return plain
}

// plainProblem words a field's form with no template syntax in it.
func plainProblem(def *syntax.Definition, p eval.Problem) eval.Problem {
	before, form, found := strings.Cut(p.Message, " is not in the form ")
	if !found || !strings.Contains(form, "{") {
		return p
	}
	for _, output := range def.AllOutputs() {
		for _, name := range output.Names() {
			if strings.EqualFold(name, p.Field) {
				p.Message = before + " is not in the form " + outline(def, output.Value, true)
				return p
			}
		}
	}
	return p
}

// outline writes fixed text as it is, and a word in capitals for each thing that varies.
func outline(def *syntax.Definition, x syntax.Expr, outermost bool) string {
	var pieces []string
	switch x := x.(type) {
	case syntax.Literal:
		return string(x)
	case syntax.Clock:
		return "TIME"
	case syntax.StepRef:
		value := def.Step(string(x)).Value
		if outermost && x != syntax.SignatureStep {
			return outline(def, value, false)
		}
		if join, isJoin := value.(*syntax.Join); isJoin && x == syntax.CanonicalStep {
			for _, part := range join.Parts {
				pieces = append(pieces, strings.ToUpper(part.Label))
			}
			return strings.Join(pieces, join.Separator)
		}
	case *syntax.Template:
		for _, piece := range x.Pieces {
			pieces = append(pieces, outline(def, piece, false))
		}
		return strings.Join(pieces, "")
	case *syntax.Join:
		for _, part := range x.Parts {
			pieces = append(pieces, outline(def, part.Value, false))
		}
		return strings.Join(pieces, x.Separator)
	case *syntax.Call:
		return outlineCall(def, x)
	case *syntax.Loop:
		return "…"
	}
	return strings.ToUpper(syntax.Name(x))
}

func outlineCall(def *syntax.Definition, call *syntax.Call) string {
	switch {
	case call.Func.Kind == funcs.Encoding, call.Func.Kind == funcs.Hashing:
		return strings.ToUpper(call.Func.Name) + "(" + outline(def, call.Args[0], false) + ")"
	case call.Func.Name == "and" || call.Func.Name == "or" || call.Func.Name == "if":
		return outline(def, call.Args[1], false)
	case call.Func.Kind == funcs.Special:
		return "…"
	}
	return outline(def, call.Args[0], false)
}
