package vendors

import (
	"cmp"
	"slices"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
)

// anySecret is made up for a secret that no folder describes. It is valid as
// text, as hex, and as the Base64 of the 24 bytes that 3DES takes.
const anySecret = "5a4db0c5a4db0c5a4db0c5a4db0c0001"

// MadeUp returns what a sender gives a scheme's inputs to call the sandbox, by
// name. The values are public. An input that no folder describes gets one too.
func MadeUp(scheme *eval.Scheme) map[string]string {
	described := map[string]Credential{}
	for _, credential := range Of(scheme.Name()).CredentialsOf(scheme.Name()) {
		described[credential.Name] = credential
	}
	values := map[string]string{}
	def := scheme.Definition()
	inputs := def.Variables
	for _, input := range inputs {
		credential, listed := described[input.Name]
		switch {
		case credential.MadeUp != "":
			values[input.Name] = credential.MadeUp
		case input.Name == syntax.PublicKeyVariable && !def.Callback && !def.SignedResponses:
		case input.Key == syntax.PublicKey:
			values[input.Name] = GatewayCertificate()
		case input.Optional && !listed, input.Default != nil, isPassword(inputs, input.Name):
		case input.Key == syntax.PrivateKey:
			values[input.Name] = keyPair(cmp.Or(credential.MadeUpKey, merchantKey))
		case input.Secret:
			values[input.Name] = anySecret
		default:
			values[input.Name] = "demo-" + input.Name
		}
	}
	return values
}

func isPassword(inputs []syntax.Variable, name string) bool {
	return slices.ContainsFunc(inputs, func(input syntax.Variable) bool { return input.Password == name })
}

// GatewayValues is [MadeUp] as the sandbox holds it: with the private half of its
// own key, so that it can open requests and sign answers.
func GatewayValues(scheme *eval.Scheme) map[string]string {
	values := MadeUp(scheme)
	for _, input := range scheme.Definition().Variables {
		if input.Key == syntax.PublicKey && values[input.Name] != "" {
			values[input.Name] = GatewayKey()
		}
	}
	return values
}

// StandIn is what a simulation uses for an input of a scheme.
type StandIn struct {
	// Value is empty for an input that the simulation does without.
	Value string
	// Yields is set if a value of the user's own is taken instead.
	Yields bool
}

// StandIns returns one for each input of a scheme. An id or a private key yields
// to the user's. A shared secret does not, so that a simulation never reads a real
// one. Nor does the vendor's key, whose private half only the vendor has.
func StandIns(scheme *eval.Scheme) map[string]StandIn {
	madeUp := MadeUp(scheme)
	standIns := map[string]StandIn{}
	inputs := scheme.Definition().Variables
	for _, input := range inputs {
		isID := !input.Secret && input.Key == ""
		standIns[input.Name] = StandIn{
			Value:  madeUp[input.Name],
			Yields: isID || input.Key == syntax.PrivateKey || isPassword(inputs, input.Name),
		}
	}
	return standIns
}
