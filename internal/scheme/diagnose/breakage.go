package diagnose

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
)

// Breakage is a mistake to make on purpose.
type Breakage struct {
	Title string
	// Kind is what [Run] calls the mistake; it is empty for a replay, which only a server can tell.
	Kind Kind
	// Sign is [eval.Scheme.Sign] with the mistake made.
	Sign func(eval.Request, eval.Params) (*eval.Signed, error)
}

// Breakages lists the mistakes that would get this request refused; there are
// none if it cannot be signed. Earlier is a request that the server has already
// accepted, or nil. Params.Tolerance is the server's, if the scheme has none.
func Breakages(scheme *eval.Scheme, request eval.Request, params eval.Params, earlier *eval.Signed) []Breakage {
	right, err := scheme.Sign(request, params)
	if err != nil || right.Unsigned || refuses(scheme, right, params) {
		return nil
	}
	var list []Breakage
	for _, b := range candidates(scheme, params) {
		if broken, err := b.Sign(request, params); err == nil && refuses(scheme, broken, params) {
			list = append(list, b)
		}
	}
	if nonce := nonceOf(scheme, earlier, params); nonce != "" {
		list = append(list, Breakage{"Replay the last nonce", "", func(request eval.Request, params eval.Params) (*eval.Signed, error) {
			params.Nonce = nonce
			return scheme.Sign(request, params)
		}})
	}
	return list
}

func refuses(scheme *eval.Scheme, signed *eval.Signed, params eval.Params) bool {
	_, err := scheme.Verify(signed.Request, params)
	_, refused := errors.AsType[*eval.VerifyError](err)
	return refused
}

func nonceOf(scheme *eval.Scheme, signed *eval.Signed, params eval.Params) string {
	if signed == nil {
		return ""
	}
	if verified, _ := scheme.Verify(signed.Request, params); verified != nil {
		return verified.Nonce
	}
	return ""
}

func candidates(scheme *eval.Scheme, params eval.Params) []Breakage {
	def := definitionOf(scheme)
	rewritten := func(title string, kind Kind, change func(syntax.Expr) syntax.Expr) Breakage {
		return Breakage{title, kind, schemeOf(def.Rewrite(change)).Sign}
	}
	// An odd number of minutes, so that it is not taken for a time zone.
	age := cmp.Or(params.Tolerance, def.Tolerance) + 7*time.Minute
	stale := func(request eval.Request, params eval.Params) (*eval.Signed, error) {
		params.Time = params.Time.Add(-age)
		return scheme.Sign(request, params)
	}
	return []Breakage{
		{"Change the body after signing", Body, afterSigning(scheme, changeDigit)},
		{"Reformat the body after signing", Body, afterSigning(scheme, reformat)},
		{"Sign with a clock that is " + span(age) + " slow", Time, stale},
		rewritten("Use milliseconds for seconds", Time, inMilliseconds),
		wrongPathBreakage(def),
		rewritten("Leave the query out of the signature", Query, withoutQuery),
		wrongKeyBreakage(def),
		rewritten("Join the lines with CRLF", LineEndings, withCRLF),
		wrongOutputBreakage(def),
	}
}

func afterSigning(scheme *eval.Scheme, c change) func(eval.Request, eval.Params) (*eval.Signed, error) {
	return func(request eval.Request, params eval.Params) (*eval.Signed, error) {
		signed, err := scheme.Sign(request, params)
		if err == nil {
			signed.Request.Body = c(signed.Request.Body)
		}
		return signed, err
	}
}

// changeDigit alters the first digit, to one that is not 0 so that JSON stays valid.
// It spares card data, which would no longer be recognised, and so not be masked.
func changeDigit(body taint.Text) taint.Text {
	cards, text := redact.New().WithCards(), body.Reveal()
	hidden, masked := cards.Ranges(text), cards.Text(body)
	for at, tried := 0, 0; at < len(text) && tried < mostDigits; at++ {
		if !isDigit(text[at]) || taint.HasSecret(taint.Slice(masked, at, at+1)) {
			continue
		}
		other := "9"
		if tried++; text[at] == '9' {
			other = "1"
		}
		changed := taint.Concat(taint.Slice(body, 0, at), taint.Plain(other), taint.Slice(body, at+1, len(text)))
		if slices.Equal(cards.Ranges(changed.Reveal()), hidden) {
			return changed
		}
	}
	return body
}

// reformat changes a body's whitespace in a way that diagnosis can undo.
func reformat(body taint.Text) taint.Text {
	switch text := body.Reveal(); {
	case text == "":
		return body
	case compacting()(body).Reveal() == text && indenting("  ")(body).Reveal() != text:
		return indenting("  ")(body)
	case indenting("  ")(body).Reveal() == text && compacting()(body).Reveal() != text:
		return compacting()(body)
	}
	return appending("\n")(body)
}

func piped(x syntax.Expr, name string, args ...syntax.Expr) syntax.Expr {
	return &syntax.Call{Func: funcs.Lookup(name), Args: append([]syntax.Expr{x}, args...)}
}

func isCall(x syntax.Expr, kind funcs.Kind) bool {
	call, is := x.(*syntax.Call)
	return is && call.Func.Kind == kind
}

func inMilliseconds(x syntax.Expr) syntax.Expr {
	if clock, isClock := x.(syntax.Clock); isClock && clock.Pattern == syntax.Unix {
		clock.Pattern = syntax.UnixMilli
		return clock
	}
	return x
}

func withoutQuery(x syntax.Expr) syntax.Expr {
	switch x {
	case syntax.Query:
		return syntax.Literal("")
	case syntax.Target:
		return syntax.Path
	}
	return x
}

func withCRLF(x syntax.Expr) syntax.Expr {
	switch x := x.(type) {
	case syntax.Literal:
		if x != "\n" { // alone it is more likely an argument than a line ending
			return syntax.Literal(toCRLF(string(x)))
		}
	case *syntax.Call:
		if x.Func.Name == "header_lines" {
			return piped(x, "replace", syntax.Literal("\n"), syntax.Literal("\r\n"))
		}
		if x.Func.Name == "trim_suffix" && x.Args[1] == syntax.Expr(syntax.Literal("\n")) {
			return piped(x.Args[0], "trim_suffix", syntax.Literal("\r\n"))
		}
	case *syntax.Join:
		return &syntax.Join{Form: x.Form, Parts: x.Parts, Separator: toCRLF(x.Separator), End: toCRLF(x.End)}
	}
	return x
}

// wrongPathBreakage keeps the segments that the scheme drops, or else drops one.
func wrongPathBreakage(def *syntax.Definition) Breakage {
	drops := func(x syntax.Expr) bool {
		call, is := x.(*syntax.Call)
		return is && call.Func.Name == "drop_segments"
	}
	if def.Uses(drops) {
		return Breakage{"Sign the path with its first segment", Path, schemeOf(def.Rewrite(func(x syntax.Expr) syntax.Expr {
			if drops(x) {
				return x.(*syntax.Call).Args[0]
			}
			return x
		})).Sign}
	}
	return Breakage{"Sign the path without its first segment", Path, schemeOf(def.Rewrite(func(x syntax.Expr) syntax.Expr {
		switch x {
		case syntax.Path:
			return piped(x, "drop_segments", syntax.Literal("1"))
		case syntax.Target:
			mark := piped(syntax.Query, "and", syntax.Literal("?"))
			return &syntax.Template{Pieces: []syntax.Expr{piped(syntax.Path, "drop_segments", syntax.Literal("1")), mark, syntax.Query}}
		}
		return x
	})).Sign}
}

func wrongKeyBreakage(def *syntax.Definition) Breakage {
	isKey := func(x syntax.Expr) bool {
		name, _ := x.(syntax.VariableRef)
		variable, _ := def.Variable(string(name))
		return variable.Secret && def.Signs(variable.Name)
	}
	decodes := func(x syntax.Expr) bool { return isCall(x, funcs.Decoding) && isKey(x.(*syntax.Call).Args[0]) }
	title, change := "Leave a newline on the end of the secret", func(x syntax.Expr) syntax.Expr {
		if isKey(x) {
			return &syntax.Template{Pieces: []syntax.Expr{x, syntax.Literal("\n")}}
		}
		return x
	}
	if def.Uses(decodes) {
		title, change = "Use the secret without decoding it", func(x syntax.Expr) syntax.Expr {
			if decodes(x) {
				return x.(*syntax.Call).Args[0]
			}
			return x
		}
	} else if !def.Uses(func(x syntax.Expr) bool { return isCall(x, funcs.Keyed) }) {
		// Without an HMAC the secret is text among other text, which may lose its whitespace.
		title, change = "Base64-encode the secret", func(x syntax.Expr) syntax.Expr {
			if isKey(x) {
				return piped(x, "base64")
			}
			return x
		}
	}
	return Breakage{title, Key, schemeOf(def.Rewrite(change)).Sign}
}

func wrongOutputBreakage(def *syntax.Definition) Breakage {
	next := *def
	next.Steps = slices.Clone(def.Steps)
	step := next.Step(syntax.SignatureStep)
	title := "Write the signature in upper-case hex"
	switch last, _ := step.Value.(*syntax.Call); {
	case last == nil || last.Func.Kind != funcs.Encoding:
	case last.Func.Name == "hex":
		step.Value = piped(last, "upper")
	case isCall(last.Args[0], funcs.Encoding):
		title, step.Value = "Leave out the signature's last encoding", last.Args[0]
	default:
		title, step.Value = "Write the signature in hex, not "+last.Func.Does, piped(last.Args[0], "hex")
	}
	return Breakage{title, Output, schemeOf(&next).Sign}
}
