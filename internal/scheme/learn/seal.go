package learn

import (
	"crypto"
	"crypto/hmac"
	_ "crypto/md5" // the hashes that vendors use
	_ "crypto/sha1"
	_ "crypto/sha256"
	_ "crypto/sha512"
	"encoding/hex"
	"hash"
	"slices"
	"strings"

	"sigpost/internal/scheme/explain"
)

// digest is a hash function.
type digest struct {
	crypto.Hash
	name string
}

func digests() []digest {
	return []digest{{crypto.SHA256, "sha256"}, {crypto.SHA512, "sha512"}, {crypto.SHA1, "sha1"}, {crypto.MD5, "md5"}, {crypto.SHA384, "sha384"}}
}

func (d digest) of(text string) string {
	h := d.New()
	h.Write([]byte(text))
	return string(h.Sum(nil))
}

// seal is a way to turn a text into a signature.
type seal struct {
	digest digest
	// key is nil for a plain hash, whose text must hold the secret.
	key *keyForm
	// first, if it is not nil, hashes the text before the HMAC does.
	first *prehash
}

type prehash struct {
	digest digest
	asHex  bool
}

// keyForm is a way to make a key of the secret.
type keyForm struct {
	about string
	calls []explain.Call
	// suffix follows the secret, as OAuth 1 has it.
	suffix string
	bytes  string
	cost   int
}

func piped(names ...string) []explain.Call {
	calls := make([]explain.Call, len(names))
	for i, name := range names {
		calls[i].Name = name
	}
	return calls
}

// keyForms returns the keys that a secret can be. Rare adds those that a search
// has no time for.
func keyForms(secret string, rare bool) []*keyForm {
	forms := []*keyForm{
		{about: "as it is"},
		{about: "decoded from hex", calls: piped("from_hex"), cost: 1},
		{about: "decoded from Base64", calls: piped("from_base64"), cost: 1},
		{about: "decoded from Base64url", calls: piped("from_base64url"), cost: 1},
	}
	if prefix, _, found := strings.Cut(secret, "_"); found {
		calls := append([]explain.Call{{Name: "trim_prefix", Args: []string{prefix + "_"}}}, piped("from_base64")...)
		if strings.Trim(prefix, "abcdefghijklmnopqrstuvwxyz") == "" && len(prefix) <= 6 {
			forms = append(forms, &keyForm{about: "decoded from Base64 after its prefix", calls: calls, cost: 1})
		}
	}
	if rare {
		forms = append(forms,
			&keyForm{about: "with & after it", suffix: "&"},
			&keyForm{about: "encoded as Base64", calls: piped("base64")},
			&keyForm{about: "in capitals", calls: piped("upper")},
		)
		for _, d := range digests() {
			forms = append(forms,
				&keyForm{about: "hashed", calls: piped(d.name)},
				&keyForm{about: "hashed", calls: piped(d.name, "hex")},
				&keyForm{about: "hashed", calls: piped(d.name, "base64")},
			)
		}
	}
	seen := map[string]bool{"": true}
	return slices.DeleteFunc(forms, func(f *keyForm) bool {
		f.bytes = explain.Apply(secret, f.calls...) + f.suffix
		isKnown := seen[f.bytes]
		seen[f.bytes] = true
		return isKnown
	})
}

func seals(secret string, rare bool) []seal {
	var all []seal
	keys := keyForms(secret, rare)
	for _, d := range digests() {
		for _, key := range keys {
			all = append(all, seal{digest: d, key: key})
		}
		all = append(all, seal{digest: d})
		for _, inner := range digests() {
			for _, key := range keys[:min(len(keys), 3)] {
				if rare {
					all = append(all, seal{d, key, &prehash{inner, true}}, seal{d, key, &prehash{inner, false}})
				}
			}
		}
	}
	return all
}

func (s seal) hasher() hash.Hash {
	if s.key == nil {
		return s.digest.New()
	}
	return hmac.New(s.digest.New, []byte(s.key.bytes))
}

func (s seal) function() string {
	if s.key == nil {
		return s.digest.name
	}
	return "hmac_" + s.digest.name
}

// operations returns the steps from a text to its signature, which is the last output.
func (s seal) operations(text string) []explain.Operation {
	var operations []explain.Operation
	if s.first != nil {
		sum := s.first.digest.of(text)
		operations = append(operations, explain.Operation{Function: s.first.digest.name, Input: text, Output: sum})
		text = sum
		if s.first.asHex {
			text = hex.EncodeToString([]byte(sum))
		}
	}
	h := s.hasher()
	h.Write([]byte(text))
	last := explain.Operation{Function: s.function(), Input: text, Output: string(h.Sum(nil))}
	if s.key != nil {
		last.Key = s.key.bytes
	}
	return append(operations, last)
}

func (s seal) sign(text string) string {
	operations := s.operations(text)
	return operations[len(operations)-1].Output
}

func (s seal) describe() string {
	if s.key == nil {
		return s.digest.String()
	}
	text := "HMAC-" + strings.ReplaceAll(s.digest.String(), "-", "")
	if s.first != nil {
		text += " of its " + s.first.digest.String()
	}
	if len(s.key.calls) > 0 || s.key.suffix != "" {
		text += ", keyed with the secret " + s.key.about + ","
	}
	return text
}

// solveAmong looks for a text and a seal that give one of the example's signatures.
func (e *example) solveAmong(texts []string, all []seal) bool {
	for _, s := range all {
		if !slices.ContainsFunc(e.signatures, func(candidate signature) bool { return len(candidate.bytes) == s.digest.Size() }) {
			continue
		}
		for _, text := range texts {
			if (s.key != nil || strings.Contains(text, e.Variables[SecretName])) && e.solve(text, s) {
				return true
			}
		}
	}
	return false
}

// solve records a text and a seal if they give one of the example's signatures.
func (e *example) solve(text string, s seal) bool {
	sum := s.sign(text)
	at := slices.IndexFunc(e.signatures, func(candidate signature) bool { return candidate.bytes == sum })
	if at < 0 {
		return false
	}
	e.canonical = text
	e.seal = s
	e.signature = e.signatures[at]
	return true
}
