package vendors

import (
	"cmp"
	"slices"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/store/yamldoc"
)

// anySecret is made up for a secret that no folder describes. It is valid as
// text, as hex, and as the Base64 of the 24 bytes that 3DES takes.
const anySecret = "5a4db0c5a4db0c5a4db0c5a4db0c0001"

// Credential is a value that a vendor issues.
type Credential struct {
	// Name is that of the scheme's input, or of a variable in the starter.
	Name string
	// Label is what the vendor calls it, and Where says where to find it.
	Label string
	Where string
	// Pattern is a regular expression for the whole of a usual value, and Shape
	// says so in a sentence. Vendors change their formats, so it only warns.
	Pattern string
	Shape   string
	// Secret is for a variable of the starter. A scheme says which of its own are.
	Secret bool
	// MadeUp is the value that the sandbox takes. It is public.
	MadeUp string
	// MadeUpKey names the made-up private key, if it is not the RSA one.
	MadeUpKey string
	// MadeUpLive stands for it in production, where the two differ in form.
	MadeUpLive string
	// DemoSecret is the name of the secret that holds it in the demo, if one does.
	DemoSecret string
}

func decodeCredential(entry yamldoc.Entry) Credential {
	fields := entry.Object("label", "where", "pattern", "shape", "secret", "made_up", "made_up_key", "made_up_live", "demo_secret")
	return Credential{
		Name:       entry.Key,
		Label:      fields.Get("label").Text(),
		Where:      fields.Get("where").Text(),
		Pattern:    fields.Get("pattern").Text(),
		Shape:      fields.Get("shape").Text(),
		Secret:     fields.Get("secret").Bool(),
		MadeUp:     fields.Get("made_up").Text(),
		MadeUpKey:  fields.Get("made_up_key").Text(),
		MadeUpLive: fields.Get("made_up_live").Text(),
		DemoSecret: fields.Get("demo_secret").Text(),
	}
}

// CredentialsOf returns what the vendor issues for one of its schemes. The
// vendor may be nil.
func (v *Vendor) CredentialsOf(scheme string) []Credential {
	if v == nil {
		return nil
	}
	var credentials []Credential
	for _, s := range v.Schemes {
		if s.Name != scheme {
			continue
		}
		for _, name := range s.Credentials {
			credentials = append(credentials, v.credential(name))
		}
	}
	return credentials
}

func (v *Vendor) credential(name string) Credential {
	for _, credential := range v.Credentials {
		if credential.Name == name {
			return credential
		}
	}
	return Credential{Name: name}
}

// MadeUp returns public values for a scheme's inputs, by name, which are good for
// nothing but the sandbox. An input that no folder describes gets one too.
func MadeUp(scheme *eval.Scheme) map[string]string {
	described := map[string]Credential{}
	for _, credential := range Of(scheme.Name()).CredentialsOf(scheme.Name()) {
		described[credential.Name] = credential
	}
	values := map[string]string{}
	for _, input := range scheme.Variables() {
		credential, listed := described[input.Name]
		switch {
		case credential.MadeUp != "":
			values[input.Name] = credential.MadeUp
		case input.Optional && !listed:
		case input.Secret:
			values[input.Name] = anySecret
		default:
			values[input.Name] = "demo-" + input.Name
		}
	}
	return values
}

// Need is a value to ask the user of a scheme for.
type Need struct {
	Credential
	// Input is set if the scheme reads it, and not only the starter's requests.
	Input    bool
	Optional bool
	// Key is set for a key or a certificate, and Password names the input that opens it.
	Key      bool
	Password string
}

// Needs lists what the user of a scheme must give, in the order to ask: what the
// vendor's folder lists, and then any other input that the scheme requires. The
// vendor may be nil.
func (v *Vendor) Needs(scheme *eval.Scheme) []Need {
	var needs []Need
	for _, credential := range v.CredentialsOf(scheme.Name()) {
		needs = append(needs, Need{Credential: credential})
	}
	for _, input := range scheme.Variables() {
		at := slices.IndexFunc(needs, func(need Need) bool { return need.Name == input.Name })
		if at < 0 && input.Optional {
			continue
		}
		if at < 0 {
			at = len(needs)
			needs = append(needs, Need{Credential: Credential{Name: input.Name}})
		}
		need := &needs[at]
		need.Input = true
		need.Secret = input.Secret
		need.Optional = input.Optional
		need.Where = cmp.Or(need.Where, input.About)
	}
	return needs
}

// StandIn is what a simulation uses for an input of a scheme.
type StandIn struct {
	Value string
	// Yields is set if a value of the user's own is taken instead.
	Yields bool
}

// StandIns returns the [MadeUp] values of a scheme. An id yields to the user's. A
// shared secret does not, so that a simulation never reads a real one.
func StandIns(scheme *eval.Scheme) map[string]StandIn {
	madeUp := MadeUp(scheme)
	standIns := map[string]StandIn{}
	for _, input := range scheme.Variables() {
		if value, found := madeUp[input.Name]; found {
			standIns[input.Name] = StandIn{Value: value, Yields: !input.Secret}
		}
	}
	return standIns
}
