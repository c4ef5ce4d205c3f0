package diagnose

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"sigpost/internal/lang"
	"sigpost/internal/redact"
	"sigpost/internal/taint"
	"sigpost/signing"
)

// Breakage is a mistake to make on purpose.
type Breakage struct {
	Title string
	// Kind is what [Run] calls the mistake; it is empty for a replay, which only a server can tell.
	Kind Kind
	// Sign is [signing.Scheme.Sign] with the mistake made.
	Sign func(signing.Request, signing.Params) (*signing.Signed, error)
}

// Breakages lists the mistakes that would get this request refused; there are
// none if it cannot be signed. Earlier is a request that the server has already
// accepted, or nil. Params.Tolerance is the server's, if the scheme has none.
func Breakages(scheme *signing.Scheme, request signing.Request, params signing.Params, earlier *signing.Signed) []Breakage {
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
		list = append(list, Breakage{"Replay the last nonce", "", func(request signing.Request, params signing.Params) (*signing.Signed, error) {
			params.Nonce = nonce
			return scheme.Sign(request, params)
		}})
	}
	return list
}

func refuses(scheme *signing.Scheme, signed *signing.Signed, params signing.Params) bool {
	_, err := scheme.Verify(signed.Request, params)
	_, refused := errors.AsType[*signing.VerifyError](err)
	return refused
}

func nonceOf(scheme *signing.Scheme, signed *signing.Signed, params signing.Params) string {
	if signed == nil {
		return ""
	}
	if verified, _ := scheme.Verify(signed.Request, params); verified != nil {
		return verified.Nonce
	}
	return ""
}

func candidates(scheme *signing.Scheme, params signing.Params) []Breakage {
	def := definitionOf(scheme)
	rewritten := func(title string, kind Kind, change func(lang.Expr) lang.Expr) Breakage {
		return Breakage{title, kind, schemeOf(def.Rewrite(change)).Sign}
	}
	// An odd number of minutes, so that it is not taken for a time zone.
	age := cmp.Or(params.Tolerance, def.Tolerance) + 7*time.Minute
	stale := func(request signing.Request, params signing.Params) (*signing.Signed, error) {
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

func afterSigning(scheme *signing.Scheme, c change) func(signing.Request, signing.Params) (*signing.Signed, error) {
	return func(request signing.Request, params signing.Params) (*signing.Signed, error) {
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

func piped(x lang.Expr, name string, args ...lang.Expr) lang.Expr {
	return &lang.Call{Func: lang.Lookup(name), Args: append([]lang.Expr{x}, args...)}
}

func isCall(x lang.Expr, kind lang.Kind) bool {
	call, is := x.(*lang.Call)
	return is && call.Func.Kind == kind
}

func inMilliseconds(x lang.Expr) lang.Expr {
	if clock, isClock := x.(lang.Clock); isClock && clock.Pattern == lang.Unix {
		clock.Pattern = lang.UnixMilli
		return clock
	}
	return x
}

func withoutQuery(x lang.Expr) lang.Expr {
	switch x {
	case lang.Query:
		return lang.Literal("")
	case lang.Target:
		return lang.Path
	}
	return x
}

func withCRLF(x lang.Expr) lang.Expr {
	switch x := x.(type) {
	case lang.Literal:
		if x != "\n" { // alone it is more likely an argument than a line ending
			return lang.Literal(toCRLF(string(x)))
		}
	case *lang.Call:
		if x.Func.Name == "header_lines" {
			return piped(x, "replace", lang.Literal("\n"), lang.Literal("\r\n"))
		}
		if x.Func.Name == "trim_suffix" && x.Args[1] == lang.Expr(lang.Literal("\n")) {
			return piped(x.Args[0], "trim_suffix", lang.Literal("\r\n"))
		}
	case *lang.Join:
		return &lang.Join{Form: x.Form, Parts: x.Parts, Separator: toCRLF(x.Separator), End: toCRLF(x.End)}
	}
	return x
}

// wrongPathBreakage keeps the segments that the scheme drops, or else drops one.
func wrongPathBreakage(def *lang.Definition) Breakage {
	drops := func(x lang.Expr) bool {
		call, is := x.(*lang.Call)
		return is && call.Func.Name == "drop_segments"
	}
	if def.Uses(drops) {
		return Breakage{"Sign the path with its first segment", Path, schemeOf(def.Rewrite(func(x lang.Expr) lang.Expr {
			if drops(x) {
				return x.(*lang.Call).Args[0]
			}
			return x
		})).Sign}
	}
	return Breakage{"Sign the path without its first segment", Path, schemeOf(def.Rewrite(func(x lang.Expr) lang.Expr {
		switch x {
		case lang.Path:
			return piped(x, "drop_segments", lang.Literal("1"))
		case lang.Target:
			mark := piped(lang.Query, "and", lang.Literal("?"))
			return &lang.Template{Pieces: []lang.Expr{piped(lang.Path, "drop_segments", lang.Literal("1")), mark, lang.Query}}
		}
		return x
	})).Sign}
}

func wrongKeyBreakage(def *lang.Definition) Breakage {
	isKey := func(x lang.Expr) bool {
		name, _ := x.(lang.VariableRef)
		variable, _ := def.Variable(string(name))
		return variable.Secret && def.Signs(variable.Name)
	}
	decodes := func(x lang.Expr) bool { return isCall(x, lang.Decoding) && isKey(x.(*lang.Call).Args[0]) }
	title, change := "Leave a newline on the end of the secret", func(x lang.Expr) lang.Expr {
		if isKey(x) {
			return &lang.Template{Pieces: []lang.Expr{x, lang.Literal("\n")}}
		}
		return x
	}
	if def.Uses(decodes) {
		title, change = "Use the secret without decoding it", func(x lang.Expr) lang.Expr {
			if decodes(x) {
				return x.(*lang.Call).Args[0]
			}
			return x
		}
	} else if !def.Uses(func(x lang.Expr) bool { return isCall(x, lang.Keyed) }) {
		// Without an HMAC the secret is text among other text, which may lose its whitespace.
		title, change = "Base64-encode the secret", func(x lang.Expr) lang.Expr {
			if isKey(x) {
				return piped(x, "base64")
			}
			return x
		}
	}
	return Breakage{title, Key, schemeOf(def.Rewrite(change)).Sign}
}

func wrongOutputBreakage(def *lang.Definition) Breakage {
	next := *def
	next.Steps = slices.Clone(def.Steps)
	step := next.Step(lang.SignatureStep)
	title := "Write the signature in upper-case hex"
	switch last, _ := step.Value.(*lang.Call); {
	case last == nil || last.Func.Kind != lang.Encoding:
	case last.Func.Name == "hex":
		step.Value = piped(last, "upper")
	case isCall(last.Args[0], lang.Encoding):
		title, step.Value = "Leave out the signature's last encoding", last.Args[0]
	default:
		title, step.Value = "Write the signature in hex, not "+last.Func.Does, piped(last.Args[0], "hex")
	}
	return Breakage{title, Output, schemeOf(&next).Sign}
}
