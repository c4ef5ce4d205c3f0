package vendors

import (
	"cmp"
	"slices"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/store/yamldoc"
)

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
	// Any is set if the sandbox takes every value, and not only the made-up one.
	Any bool
	// MadeUpKey names the made-up private key, if it is not the RSA one.
	MadeUpKey string
	// MadeUpLive stands for it in production, where the two differ in form.
	MadeUpLive string
	// DemoSecret is the name of the secret that holds it in the demo, if one does.
	DemoSecret string
}

func decodeCredential(entry yamldoc.Entry) Credential {
	fields := entry.Object("label", "where", "pattern", "shape", "secret", "made_up", "any", "made_up_key", "made_up_live", "demo_secret")
	return Credential{
		Name:       entry.Key,
		Label:      fields.Get("label").Text(),
		Where:      fields.Get("where").Text(),
		Pattern:    fields.Get("pattern").Text(),
		Shape:      fields.Get("shape").Text(),
		Secret:     fields.Get("secret").Bool(),
		MadeUp:     fields.Get("made_up").Text(),
		Any:        fields.Get("any").Bool(),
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
	for _, input := range scheme.Definition().Variables {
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
		need.Key = input.Key != ""
		need.Password = input.Password
		need.Where = cmp.Or(need.Where, input.About)
	}
	return withPasswords(needs)
}

// withPasswords asks for the password of each private key, if the folder does not.
func withPasswords(needs []Need) []Need {
	for _, key := range slices.Clone(needs) {
		asked := slices.ContainsFunc(needs, func(need Need) bool { return need.Name == key.Password })
		if key.Key && key.Secret && key.Password != "" && !asked {
			password := Credential{Name: key.Password, Where: "Only if the key's file has one.", Secret: true}
			needs = append(needs, Need{Credential: password, Input: true, Optional: true})
		}
	}
	return needs
}
