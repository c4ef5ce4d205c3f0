package sandbox

import (
	"fmt"
	"maps"
	"slices"

	"sigpost/internal/gateway/receiver"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/keys"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/vendors"
	"sigpost/keyring"
)

// Credentials returns the made-up values of a built-in scheme's inputs, or nil for
// any other name. They are public, and good for nothing but the sandbox.
func Credentials(name string) map[string]string {
	scheme, err := eval.Builtin(name)
	if err != nil {
		return nil
	}
	return vendors.MadeUp(scheme)
}

// WriteKeys writes the made-up keys and certificates into a new or empty directory.
func WriteKeys(dir string) error { return vendors.Write(dir, vendors.KeyFiles()) }

// inputs are the values of a scheme's variables, by name.
type inputs = map[string]eval.Text

func has(values inputs, name string) bool { return values[name].Reveal() != "" }

// merchantKey names the variable of the sender's key pair, if the scheme has one.
func merchantKey(def *syntax.Definition) string {
	i := slices.IndexFunc(def.Variables, func(v syntax.Variable) bool { return v.Key == syntax.PrivateKey })
	if i < 0 {
		return ""
	}
	return def.Variables[i].Name
}

// declared picks a scheme's own inputs from what the caller gave. A public_key with
// no private key beside it is the merchant's, which is all that verifying needs.
func declared(def *syntax.Definition, supplied inputs) inputs {
	given := inputs{}
	for _, v := range def.Variables {
		if has(supplied, v.Name) {
			given[v.Name] = supplied[v.Name]
		}
	}
	if key := merchantKey(def); key != "" && !has(given, key) && has(given, syntax.PublicKeyVariable) {
		given[key] = given[syntax.PublicKeyVariable]
		delete(given, syntax.PublicKeyVariable)
	}
	return given
}

// hasOwn reports whether supplied has a secret or a key that takes the place of a
// scheme's made-up credentials.
func hasOwn(scheme *eval.Scheme, supplied map[string]eval.Text) bool {
	def := scheme.Definition()
	given := declared(def, supplied)
	isSigners := def.Callback && has(given, syntax.PublicKeyVariable)
	return has(given, receiver.SigningSecret(scheme)) || has(given, merchantKey(def)) || isSigners
}

// variablesFor lays the caller's values over the made-up ones. A caller with a secret
// or a key of their own has ids of their own too, so then the made-up ones are left
// out and the request's word is taken.
func variablesFor(scheme *eval.Scheme, supplied inputs) inputs {
	def := scheme.Definition()
	variables := declared(def, supplied)
	madeUp := Credentials(scheme.Name())
	for _, credential := range vendors.Of(scheme.Name()).CredentialsOf(scheme.Name()) {
		if credential.Any {
			delete(madeUp, credential.Name)
		}
	}
	own := hasOwn(scheme, supplied)
	for _, v := range def.Variables {
		// A key that only opens answers is of use beside the caller's own secret.
		kept := !own || v.Key == syntax.PrivateKey && !def.Signs(v.Name)
		if kept && !has(variables, v.Name) && madeUp[v.Name] != "" {
			variables[v.Name] = eval.Plain(madeUp[v.Name])
		}
	}
	if def.Callback {
		return variables
	}
	return withGatewayKey(def, variables)
}

// withGatewayKey puts the sandbox's own key in the vendor's place, unless the caller
// gave the vendor's private key. With a certificate alone it could open and sign nothing.
func withGatewayKey(def *syntax.Definition, variables inputs) inputs {
	variables = maps.Clone(variables)
	for _, v := range def.Variables {
		// Beside a shared secret, public_key would choose another algorithm.
		unused := v.Name == syntax.PublicKeyVariable && merchantKey(def) != "" && !has(variables, merchantKey(def))
		if v.Key == syntax.PublicKey && !unused && !holdsPrivateKey(variables, v) {
			variables[v.Name] = eval.Plain(vendors.GatewayKey())
		}
	}
	return variables
}

func holdsPrivateKey(variables inputs, v syntax.Variable) bool {
	if !has(variables, v.Name) {
		return false
	}
	bundle, err := keys.Load(variables[v.Name].Reveal(), variables[v.Password].Reveal())
	return err != nil || bundle.HasPrivate() // a broken one stays, to be reported
}

// sendersVariables is the account as its owner has it, with the vendor's real
// certificate where the sandbox has its own. It is nil if there is no such thing.
func sendersVariables(scheme *eval.Scheme, supplied, variables inputs) inputs {
	def := scheme.Definition()
	if def.Encrypt == nil || !hasOwn(scheme, supplied) {
		return nil
	}
	vendorKey, _ := def.Variable(syntax.Name(def.Encrypt.Key))
	if vendorKey.Key != syntax.PublicKey || supplied[vendorKey.Name].Reveal() == vendors.GatewayCertificate() {
		return nil
	}
	senders := maps.Clone(variables)
	senders[vendorKey.Name] = supplied[vendorKey.Name]
	return senders
}

func adviceFor(scheme *eval.Scheme, config Config) string {
	if config.Embedded || hasOwn(scheme, config.Variables) {
		return ""
	}
	setting := keyring.EnvName(syntax.PublicKeyVariable) + " set to your certificate or public key"
	if secret := receiver.SigningSecret(scheme); secret != "" {
		setting = keyring.EnvName(secret) + " set"
	}
	return fmt.Sprintf(" This sandbox knows only its made-up credentials, which `sigpost sandbox --scheme %s` prints. "+
		"To give it yours, start it with --collection DIR, or with %s.", scheme.Name(), setting)
}
