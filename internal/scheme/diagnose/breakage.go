package diagnose

import (
	"cmp"
	"crypto"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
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
	// Kind is what [Run] calls the mistake; it is empty for a replay.
	Kind Kind
	// Sign is [eval.Scheme.Sign] with the mistake made.
	Sign func(eval.Request, eval.Params) (*eval.Signed, error)
	// Explanation is set if only the receiver can find the mistake, so that [Run] will not.
	Explanation string
}

// Breakages lists the mistakes that would get this request refused; there are
// none if it cannot be signed. Earlier is a request that the server has already
// accepted, or nil. Params.Tolerance is the server's, if the scheme has none.
func Breakages(scheme *eval.Scheme, request eval.Request, params eval.Params, earlier *eval.Signed) []Breakage {
	right, err := scheme.Sign(request, params)
	if err != nil || right.Unsigned && !right.Encrypted || refuses(scheme, right, params) {
		return nil
	}
	var list []Breakage
	if scheme.Signs(params) && !right.Unsigned {
		list = slices.DeleteFunc(candidates(scheme, params), func(b Breakage) bool {
			broken, err := b.Sign(request, params)
			return err != nil || !refuses(scheme, broken, params)
		})
	}
	if right.Encrypted {
		list = append(list, encryptionBreakages(scheme)...)
	}
	if nonce := nonceOf(scheme, earlier, params); nonce != "" {
		list = append(list, replay(scheme, nonce))
	}
	return list
}

func replay(scheme *eval.Scheme, nonce string) Breakage {
	const seen = "The signature is right, but the server has seen the nonce %s before. Make a new one for every request, retries included."
	return Breakage{
		Title:       "Replay the last nonce",
		Explanation: fmt.Sprintf(seen, nonce),
		Sign: func(request eval.Request, params eval.Params) (*eval.Signed, error) {
			params.Nonce = nonce
			return scheme.Sign(request, params)
		},
	}
}

// encryptionBreakages are signed rightly, so that it is the opening that fails. None
// sends the body in the clear.
func encryptionBreakages(scheme *eval.Scheme) []Breakage {
	damaged := func(request eval.Request, params eval.Params) (*eval.Signed, error) {
		sealed, err := scheme.Sign(request, params)
		if err != nil {
			return nil, err
		}
		request.Body = damageCiphertext(sealed.Request.Body) // a body that is encrypted already is left as it is
		return scheme.Sign(request, params)
	}
	return []Breakage{{
		Title:       "Change one character of the ciphertext",
		Kind:        Encryption,
		Sign:        damaged,
		Explanation: "The ciphertext no longer fits its tag, so the receiver cannot open the body. Send the JWE exactly as it was made.",
	}}
}

// damageCiphertext changes the first character of the fourth part of a compact JWE.
func damageCiphertext(body taint.Text) taint.Text {
	text := body.Reveal()
	at := max(0, strings.Index(text, "eyJ"))
	for range 3 {
		at += strings.IndexByte(text[at:], '.') + 1
	}
	other := "A"
	if strings.HasPrefix(text[at:], other) {
		other = "B"
	}
	return taint.Concat(taint.Slice(body, 0, at), taint.Plain(other), taint.Slice(body, at+1, len(text)))
}

func problemsOf(scheme *eval.Scheme, signed *eval.Signed, params eval.Params) []eval.Problem {
	_, err := scheme.Verify(signed.Request, params)
	if refusal, refused := errors.AsType[*eval.VerifyError](err); refused {
		return refusal.Problems
	}
	return nil
}

func refuses(scheme *eval.Scheme, signed *eval.Signed, params eval.Params) bool {
	return len(problemsOf(scheme, signed, params)) > 0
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

func timeOf(scheme *eval.Scheme, signed *eval.Signed, params eval.Params) time.Time {
	if verified, _ := scheme.Verify(signed.Request, params); verified != nil {
		return verified.Time
	}
	return time.Time{}
}

func rewritten(def *syntax.Definition, title string, kind Kind, change func(syntax.Expr) syntax.Expr) Breakage {
	return Breakage{Title: title, Kind: kind, Sign: eval.New(def.Rewrite(change)).Sign}
}

func candidates(scheme *eval.Scheme, params eval.Params) []Breakage {
	def := scheme.Definition()
	// An odd number of minutes, so that it is not taken for a time zone.
	age := cmp.Or(params.Tolerance, def.Tolerance) + 7*time.Minute
	stale := func(request eval.Request, params eval.Params) (*eval.Signed, error) {
		params.Time = params.Time.Add(-age)
		return scheme.Sign(request, params)
	}
	var list []Breakage
	if !def.Uses(isSlowToCheck) {
		list = append(list, Breakage{Title: "Change the body after signing", Kind: Body, Sign: changingADigit(scheme)})
	}
	if !def.ShapesBody() || def.Encrypt != nil {
		list = append(list, Breakage{Title: "Reformat the body after signing", Kind: Body, Sign: afterSigning(scheme, reformat)})
	}
	return append(list,
		Breakage{Title: "Sign with a clock that is " + span(age) + " slow", Kind: Time, Sign: stale},
		rewritten(def, "Use milliseconds for seconds", Time, inMilliseconds),
		wrongPathBreakage(def),
		rewritten(def, "Leave the query out of the signature", Query, withoutQuery),
		wrongKeyBreakage(def),
		rewritten(def, "Sign with another algorithm", Layout, withOtherAlgorithm),
		rewritten(def, "Join the lines with CRLF", LineEndings, withCRLF),
		wrongOutputBreakage(def),
	)
}

// isSlowToCheck reports whether diagnosis would have no time to find a changed digit.
func isSlowToCheck(x syntax.Expr) bool {
	if !isCall(x, funcs.Signing) {
		return false
	}
	signature := x.(*syntax.Call).Func.Signature
	return (signature.Family == funcs.ECDSADER || signature.Family == funcs.ECDSAPair) && signature.Hash == crypto.SHA512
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

// changingADigit alters the first digit of the user's own body that the signature
// covers. A body that goes wrapped or encrypted has none.
func changingADigit(scheme *eval.Scheme) func(eval.Request, eval.Params) (*eval.Signed, error) {
	return func(request eval.Request, params eval.Params) (*eval.Signed, error) {
		signed, err := scheme.Sign(request, params)
		if err != nil || signed.Encrypted || len(scheme.Definition().WrapOutputs) > 0 {
			return signed, err
		}
		right := signed.Request.Body
		signedAt := timeOf(scheme, signed, params)
		for changed := range withADigitChanged(right) {
			signed.Request.Body = changed
			problems := problemsOf(scheme, signed, params)
			isSpoilt := func(member eval.Header) bool { return !strings.Contains(changed.Reveal(), member.Value.Reveal()) }
			isOther := func(p eval.Problem) bool { return p.Fault != eval.FaultSignature && p.Fault != eval.FaultContent }
			isSchemes := slices.ContainsFunc(signed.Members, isSpoilt) || !timeOf(scheme, signed, params).Equal(signedAt)
			if len(problems) > 0 && !slices.ContainsFunc(problems, isOther) && !isSchemes {
				return signed, nil
			}
		}
		signed.Request.Body = right
		return signed, nil
	}
}

// withADigitChanged uses no 0, so that JSON stays valid. It spares card data, which
// would no longer be recognised, and so not be masked.
func withADigitChanged(body taint.Text) iter.Seq[taint.Text] {
	return func(yield func(taint.Text) bool) {
		cards := redact.New().WithCards()
		text := body.Reveal()
		hidden := cards.Ranges(text)
		masked := cards.Text(body)
		for at, tried := 0, 0; at < len(text) && tried < mostDigits; at++ {
			if !isDigit(text[at]) || taint.HasSecret(taint.Slice(masked, at, at+1)) {
				continue
			}
			tried++
			other := "9"
			if text[at] == '9' {
				other = "1"
			}
			changed := taint.Concat(taint.Slice(body, 0, at), taint.Plain(other), taint.Slice(body, at+1, len(text)))
			if slices.Equal(cards.Ranges(changed.Reveal()), hidden) && !yield(changed) {
				return
			}
		}
	}
}

// withOtherAlgorithm confuses the two paddings of RSA, and the two forms of ECDSA.
func withOtherAlgorithm(x syntax.Expr) syntax.Expr {
	if !isCall(x, funcs.Signing) {
		return x
	}
	call := x.(*syntax.Call)
	own := call.Func.Signature
	other := map[funcs.Family]funcs.Family{
		funcs.RSAPKCS1:  funcs.RSAPSS,
		funcs.RSAPSS:    funcs.RSAPKCS1,
		funcs.ECDSADER:  funcs.ECDSAPair,
		funcs.ECDSAPair: funcs.ECDSADER,
	}
	for _, f := range funcs.All() {
		if family, found := other[own.Family]; found && f.Kind == funcs.Signing && f.Signature.Family == family && f.Signature.Hash >= own.Hash {
			return &syntax.Call{Func: f, Args: call.Args[:2]}
		}
	}
	return x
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
		return rewritten(def, "Sign the path with its first segment", Path, func(x syntax.Expr) syntax.Expr {
			if drops(x) {
				return x.(*syntax.Call).Args[0]
			}
			return x
		})
	}
	shorter := piped(syntax.Path, "drop_segments", syntax.Literal("1"))
	return rewritten(def, "Sign the path without its first segment", Path, func(x syntax.Expr) syntax.Expr {
		switch x {
		case syntax.Path:
			return shorter
		case syntax.Target:
			mark := piped(syntax.Query, "and", syntax.Literal("?"))
			return &syntax.Template{Pieces: []syntax.Expr{shorter, mark, syntax.Query}}
		}
		return x
	})
}

func wrongKeyBreakage(def *syntax.Definition) Breakage {
	isSecret := func(x syntax.Expr) bool {
		name, _ := x.(syntax.VariableRef)
		return def.IsSecret(x) && !def.IsKey(x) && def.Signs(string(name))
	}
	decodes := func(x syntax.Expr) bool { return isCall(x, funcs.Decoding) && def.Reaches(x, isSecret) }
	replacing := func(title string, matches func(syntax.Expr) bool, with func(syntax.Expr) syntax.Expr) Breakage {
		return rewritten(def, title, Key, func(x syntax.Expr) syntax.Expr {
			if matches(x) {
				return with(x)
			}
			return x
		})
	}
	switch {
	case def.Uses(decodes):
		return replacing("Use the secret without decoding it", decodes, func(x syntax.Expr) syntax.Expr { return x.(*syntax.Call).Args[0] })
	case !def.Uses(func(x syntax.Expr) bool { return isCall(x, funcs.Keyed) }):
		// Without an HMAC the secret is text among other text, which may lose its whitespace.
		return replacing("Base64-encode the secret", isSecret, func(x syntax.Expr) syntax.Expr { return piped(x, "base64") })
	}
	return replacing("Leave a newline on the end of the secret", isSecret, func(x syntax.Expr) syntax.Expr {
		return &syntax.Template{Pieces: []syntax.Expr{x, syntax.Literal("\n")}}
	})
}

func wrongOutputBreakage(def *syntax.Definition) Breakage {
	next := *def
	next.Steps = slices.Clone(def.Steps)
	step := next.Step(syntax.SignatureStep)
	title := "Write the signature in upper-case hex"
	switch last, _ := step.Value.(*syntax.Call); {
	case last != nil && last.Func.Name == "if":
		title = "Write the signature in upper case"
		step.Value = piped(last, "upper")
	case last == nil || last.Func.Kind != funcs.Encoding:
	case last.Func.Name == "hex":
		step.Value = piped(last, "upper")
	case isCall(last.Args[0], funcs.Encoding):
		title = "Leave out the signature's last encoding"
		step.Value = last.Args[0]
	default:
		title = "Write the signature in hex, not " + last.Func.Does
		step.Value = piped(last.Args[0], "hex")
	}
	return Breakage{Title: title, Kind: Output, Sign: eval.New(&next).Sign}
}
