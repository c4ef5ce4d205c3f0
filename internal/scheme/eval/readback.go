package eval

import (
	"strings"
	"time"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

// reader runs a scheme's outputs backwards. From "xv2:1455716783:62fe…" it learns
// the time, and notes a claim that the rest is the signature. Verifying reads
// every output; signing reads those that the user typed.
type reader struct {
	evaluator
	// field is the header, parameter or member being read.
	field  string
	claims []claim
	stamps []stamp
	// sealed holds ciphertexts, which wait until their sender is known.
	sealed []sealed
	// lists holds the steps with a list of names that the sender has stated.
	lists []claim
	// readSecret is set once a secret variable has been read from the request.
	readSecret bool
}

// claim is the request's word that an expression has one of these values.
type claim struct {
	field  string
	expr   syntax.Expr
	values []Text
}

// stamp is a time that the request gives.
type stamp struct {
	field string
	clock syntax.Clock
	text  Text
}

type sealed struct {
	field string
	call  *syntax.Call
	text  Text
}

// readOutput reports whether text has the output's form.
func (r *reader) readOutput(o *output, field string, text Text) bool {
	r.field = field
	return r.read(o.Value, text)
}

func (r *reader) read(x syntax.Expr, text Text) bool {
	x = r.byOption(x)
	if _, known := r.fixed(x); known || !r.readable(x) {
		r.claim(x, text)
		return true
	}
	switch x := x.(type) {
	case syntax.VariableRef:
		r.readVariable(x, text)
	case syntax.Input:
		r.learn(x, text)
	case syntax.Clock:
		r.learn(x, text)
		_, ok := x.Parse(text.Reveal())
		if ok {
			r.stamps = append(r.stamps, stamp{r.field, x, text})
		}
		return ok
	case syntax.StepRef:
		return r.readStep(x, text)
	case *syntax.Template:
		return r.readPieces(x.Pieces, text)
	case *syntax.Join:
		return r.readJoin(x, text)
	case *syntax.Call:
		if x.Func.Kind == funcs.Ciphering {
			r.sealed = append(r.sealed, sealed{r.field, x, text})
			r.learn(x, text)
			return true
		}
		inner, err := funcs.Lookup(x.Func.Inverse).Apply(text, nil)
		return err == nil && r.read(x.Args[0], inner)
	}
	return true
}

// byOption takes the branch of an if that the options alone decide.
func (r *reader) byOption(x syntax.Expr) syntax.Expr {
	varies := func(x syntax.Expr) bool {
		_, isVariable := x.(syntax.VariableRef)
		return isVariable || syntax.FromMessage(x)
	}
	for {
		call, isCall := x.(*syntax.Call)
		switch {
		case !isCall || call.Func.Name != "if" || r.def.Reaches(call.Args[0], varies):
			return x
		case r.applies(call.Args[0]):
			x = call.Args[1]
		default:
			x = call.Args[2]
		}
	}
}

// readable reports whether x is worth taking apart. If not, it is compared whole.
func (r *reader) readable(x syntax.Expr) bool {
	switch x := r.byOption(x).(type) {
	case syntax.Clock, *syntax.Template, *syntax.Join:
		return true
	case syntax.VariableRef:
		return !r.def.IsKey(x)
	case syntax.Input:
		return x == syntax.TheNonce || x == syntax.PlainBody && len(r.def.WrapOutputs) > 0
	case syntax.StepRef:
		return x != syntax.SignatureStep
	case *syntax.Call:
		if x.Func.Kind == funcs.Ciphering && !r.def.MadeFrom(x.Args[0], syntax.PlainBody) {
			return false
		}
		return x.Func.Inverse != "" && r.readable(x.Args[0])
	}
	return false
}

func (r *reader) learn(x syntax.Expr, text Text) {
	r.fix(x, text)
	r.forget()
}

func (r *reader) claim(x syntax.Expr, text Text) {
	r.claims = append(r.claims, claim{r.field, x, []Text{text}})
}

// readVariable holds a verifier's own value against the request's. A signer's
// gives way to what was typed.
func (r *reader) readVariable(ref syntax.VariableRef, text Text) {
	if r.def.IsSecret(ref) {
		text = taint.Conceal(text)
		r.readSecret = true
	}
	if !r.signing && r.known(string(ref)) {
		r.claim(ref, text)
	} else {
		r.learn(ref, text)
	}
}

func (r *reader) readStep(ref syntax.StepRef, text Text) bool {
	step := r.def.Step(string(ref))
	if r.def.CarriesSignature(ref) {
		return r.read(step.Value, text)
	}
	if step.Secret {
		text = taint.Conceal(text)
		r.readSecret = true
	}
	if step.MustList != nil {
		r.lists = append(r.lists, claim{r.field, ref, []Text{text}})
	}
	// What was signed is the text as sent, however it is spaced or ordered.
	ok := step.AsSent || r.read(step.Value, text)
	r.learn(ref, text)
	return ok
}

func (r *reader) readPieces(pieces []syntax.Expr, text Text) bool {
	if size := r.nonceBeforeBody(pieces); size > 0 {
		return taint.Len(text) >= size &&
			r.read(pieces[0], taint.Slice(text, 0, size)) && r.read(pieces[1], taint.Slice(text, size, taint.Len(text)))
	}
	if !separated(pieces) {
		r.claim(&syntax.Template{Pieces: pieces}, text)
		return true
	}
	raw := text.Reveal()
	at := 0
	for i, piece := range pieces {
		if literal, isLiteral := piece.(syntax.Literal); isLiteral {
			if !strings.HasPrefix(raw[at:], string(literal)) {
				return false
			}
			at += len(literal)
			continue
		}
		size := r.holeSize(piece, pieces[i+1:], raw[at:])
		if size < 0 || !r.read(piece, taint.Slice(text, at, at+size)) {
			return false
		}
		at += size
	}
	return at == len(raw)
}

// nonceBeforeBody returns the length of the nonce, if the pieces are an IV and then a ciphertext.
func (r *reader) nonceBeforeBody(pieces []syntax.Expr) int {
	if len(pieces) != 2 || pieces[0] != syntax.Expr(syntax.TheNonce) || !r.def.MadeFrom(pieces[1], syntax.PlainBody) {
		return 0
	}
	return r.def.Nonce.Length
}

// separated reports whether there is fixed text between any two holes.
func separated(pieces []syntax.Expr) bool {
	afterHole := false
	for _, piece := range pieces {
		literal, isLiteral := piece.(syntax.Literal)
		if afterHole && literal == "" {
			return false
		}
		afterHole = !isLiteral
	}
	return true
}

// holeSize returns how much of text belongs to a hole that rest follows, or -1.
func (r *reader) holeSize(hole syntax.Expr, rest []syntax.Expr, text string) int {
	if len(rest) == 0 {
		return len(text)
	}
	next := string(rest[0].(syntax.Literal))
	if len(rest) == 1 {
		return strings.LastIndex(text, next)
	}
	at := -len(next)
	for range 1 + strings.Count(r.outline(hole), next) {
		i := strings.Index(text[at+len(next):], next)
		if i < 0 {
			return -1
		}
		at += len(next) + i
	}
	return at
}

// outline returns the fixed text of x, which may hold the mark that ends it: a
// time has colons of its own, and the signed half of a JWT a dot.
func (r *reader) outline(x syntax.Expr) string {
	var pieces []syntax.Expr
	switch x := x.(type) {
	case syntax.Literal:
		return string(x)
	case syntax.Clock:
		return x.Format(time.Unix(0, 0))
	case syntax.StepRef:
		return r.outline(r.def.Step(string(x)).Value)
	case *syntax.Template:
		pieces = x.Pieces
	case *syntax.Join:
		pieces = flatten(x, r.activeParts(x))
	}
	var b strings.Builder
	for _, piece := range pieces {
		b.WriteString(r.outline(piece))
	}
	return "\x00" + b.String()
}
