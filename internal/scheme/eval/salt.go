package eval

import (
	"cmp"
	"slices"
	"strings"

	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

const uuidLength = 36

// readSalt learns a nonce that is sent only inside the signature, before or after
// the hash and perhaps encrypted with it.
func (v *verifier) readSalt() {
	_, stated := v.fixed(syntax.TheNonce)
	i := slices.IndexFunc(v.claims, func(c claim) bool { return v.def.CarriesSignature(c.expr) })
	if stated || i < 0 || !v.needs(syntax.TheNonce) {
		return
	}
	salted := v.saltedHash()
	if salted == nil {
		return
	}
	// A signature that does not open is judged with a made-up nonce, so that bad
	// padding gets the same refusal as a wrong hash.
	size := cmp.Or(v.def.Nonce.Length, uuidLength)
	salt := Plain(strings.Repeat("0", size))
	text, ok := v.unwind(v.claims[i].expr, salted, v.claims[i].values[0])
	if ok && taint.Len(text) > size {
		start := 0
		if salted.Pieces[0] != syntax.Expr(syntax.TheNonce) {
			start = taint.Len(text) - size
		}
		salt = taint.Slice(text, start, start+size)
	}
	v.learn(syntax.TheNonce, salt)
}

// saltedHash finds the template of the signature step that starts or ends with the nonce.
func (v *verifier) saltedHash() *syntax.Template {
	x := v.def.Step(syntax.SignatureStep).Value
	for {
		switch outer := v.chosen(x).(type) {
		case *syntax.Template:
			nonce := syntax.Expr(syntax.TheNonce)
			if outer.Pieces[0] == nonce || outer.Pieces[len(outer.Pieces)-1] == nonce {
				return outer
			}
			return nil
		case syntax.StepRef:
			x = v.def.Step(string(outer)).Value
		case *syntax.Call:
			if outer.Func.Inverse == "" && outer.Func.Guess == nil {
				return nil
			}
			x = outer.Args[0]
		default:
			return nil
		}
	}
}
