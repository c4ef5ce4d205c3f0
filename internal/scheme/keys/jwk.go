package keys

import (
	"crypto"

	"github.com/go-jose/go-jose/v4"

	"sigpost/internal/text/jsondoc"
)

// readJWK reads one key or a set of them.
func (l *loader) readJWK(text string) error {
	root, err := jsondoc.Parse(text)
	if err != nil {
		return damaged("a JWK")
	}
	members := []*jsondoc.Value{root}
	if set := root.Member("keys"); set != nil {
		members = set.Members()
	}
	for _, member := range members {
		if err := l.addJWK(member); err != nil {
			return err
		}
	}
	return nil
}

func (l *loader) addJWK(member *jsondoc.Value) error {
	if member.Member("kty") == nil {
		return failf(Unreadable, "it is JSON but not a JWK, since it has no kty")
	}
	if modulus := member.Member("n"); modulus != nil && len(modulus.Raw) > maxRSABits/5 {
		return unusableKey()
	}
	var jwk jose.JSONWebKey
	if err := jwk.UnmarshalJSON([]byte(member.Raw)); err != nil {
		return keyError(err, "a JWK")
	}
	for _, certificate := range jwk.Certificates {
		if err := l.addCertificate("", certificate.Raw); err != nil {
			return err
		}
	}
	if key, private := jwk.Key.(crypto.Signer); private {
		return l.keepPrivate(jwk.KeyID, key)
	}
	l.public = append(l.public, named[crypto.PublicKey]{jwk.KeyID, jwk.Key})
	return l.check(jwk.Key)
}
