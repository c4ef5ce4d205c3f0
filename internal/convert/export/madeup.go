package export

import (
	"crypto"
	"encoding/base64"
	"encoding/hex"
	"slices"
	"strings"

	"sigpost/internal/exchange"
	"sigpost/internal/scheme/builtin"
	"sigpost/internal/scheme/codegen"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
)

// madeUp returns a value for every secret in scope and every credential of the
// scheme, by the name of the variable that holds it. def is nil if there is no scheme.
func madeUp(exportable *exchange.Exportable, def *syntax.Definition) map[string]string {
	values := map[string]string{}
	for _, name := range exportable.Secrets {
		values[name] = example(name)
	}
	for _, input := range exportable.Inputs {
		variable, _ := def.Variable(input.Name)
		secret := slices.Contains(exportable.Secrets, input.From.Name)
		set := input.From.Value.Reveal() != ""
		switch {
		case variable.Key != "":
			values[input.From.Name] = sampleKey(def, variable)
		case variable.Default != nil && def.Reaches(variable.Default, def.IsKey), input.Name == syntax.PasswordVariable:
			values[input.From.Name] = ""
		case input.Optional && !variable.ToSign && !set && !usedAsKey(def, input.Name):
			values[input.From.Name] = ""
		case secret || !set || namesAccount(input.Name):
			values[input.From.Name] = shaped(def, input.Name)
		}
	}
	return values
}

// sampleKey picks a published key of the type that the scheme signs or encrypts
// with. Each has its private half, so that a reader can decrypt the example.
func sampleKey(def *syntax.Definition, variable syntax.Variable) string {
	ref := syntax.VariableRef(variable.Name)
	var names []string
	def.Uses(func(e syntax.Expr) bool {
		if call, is := e.(*syntax.Call); is && call.Func.Kind == funcs.Signing && def.MadeFrom(call.Args[1], ref) {
			names = append(names, sampleFor(call.Func.Signature))
		}
		return false
	})
	switch {
	case def.Encrypt != nil && def.MadeFrom(def.Encrypt.Key, ref):
		names = []string{"server"}
	case len(names) == 0 && variable.Optional:
		return ""
	case len(names) == 0 || slices.Contains(names, "client"):
		names = []string{"client"}
	}
	key, _ := builtin.SampleKey(names[0]) // there is one of each name
	return key
}

func sampleFor(signature *funcs.Signature) string {
	switch {
	case signature.Family == funcs.RSAPKCS1 || signature.Family == funcs.RSAPSS:
		return "client"
	case signature.Family == funcs.Ed25519:
		return "ed25519"
	case signature.Hash == crypto.SHA512:
		return "p521"
	}
	return "p256"
}

func example(name string) string {
	return "example-" + strings.ToLower(strings.ReplaceAll(name, "_", "-"))
}

// namesAccount tells a credential from a setting such as a region, which is kept.
func namesAccount(name string) bool {
	return slices.ContainsFunc([]string{"id", "key", "user", "login", "token", "account", "merchant", "client", "pass"}, func(word string) bool {
		return strings.Contains(strings.ToLower(name), word)
	})
}

// usedAsKey reports whether a variable is a secret that the signature is made from.
func usedAsKey(def *syntax.Definition, name string) bool {
	variable, _ := def.Variable(name)
	return variable.Secret && def.IsSigned() && def.Signs(name)
}

// shaped makes up a value that the scheme can decode, with any prefix that it expects.
func shaped(def *syntax.Definition, name string) string {
	ref := syntax.Expr(syntax.VariableRef(name))
	var prefix string
	value := example(name)
	look := func(e syntax.Expr) bool {
		call, isCall := e.(*syntax.Call)
		switch {
		case !isCall:
		case call.Func.Kind == funcs.Decoding && flowsInto(def, call.Args[0], ref):
			value = encodedExample(call.Func.Name, name, keySize(def))
		case call.Args[0] == ref && (call.Func.Name == "trim_prefix" || call.Func.Name == "starts_with" && prefix == ""):
			literal, _ := call.Args[1].(syntax.Literal)
			prefix = string(literal)
		}
		return false
	}
	for _, step := range def.Steps {
		codegen.Contains(step.Value, look)
	}
	for _, output := range def.Outputs {
		codegen.Contains(output.Value, look)
	}
	for _, rule := range def.Rules {
		if rule.Effect != syntax.Production {
			codegen.Contains(rule.When, look)
		}
	}
	return prefix + value
}

// flowsInto reports whether e is the variable, or is edited or chosen from it.
func flowsInto(def *syntax.Definition, e, variable syntax.Expr) bool {
	switch e := e.(type) {
	case syntax.StepRef:
		return flowsInto(def, def.Step(string(e)).Value, variable)
	case *syntax.Template:
		return slices.ContainsFunc(e.Pieces, func(piece syntax.Expr) bool { return flowsInto(def, piece, variable) })
	case *syntax.Call:
		return (e.Func.Kind == funcs.Editing || e.Func.Kind == funcs.Special) &&
			slices.ContainsFunc(e.Args, func(arg syntax.Expr) bool { return flowsInto(def, arg, variable) })
	}
	return e == variable
}

// keySize is 32 bytes, unless the scheme has 3DES, which takes 24.
func keySize(def *syntax.Definition) int {
	if def.Uses(func(e syntax.Expr) bool {
		call, is := e.(*syntax.Call)
		return is && call.Func.Name == "des3_cbc"
	}) {
		return 24
	}
	return 32
}

func encodedExample(decoder, name string, size int) string {
	key := []byte((example(name) + "-0123456789abcdefghijklmn")[:size])
	switch decoder {
	case "from_hex":
		return hex.EncodeToString(key)
	case "from_base64url":
		return base64.RawURLEncoding.EncodeToString(key)
	}
	return base64.StdEncoding.EncodeToString(key)
}
