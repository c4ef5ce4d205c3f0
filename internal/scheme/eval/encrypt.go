package eval

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/jwe"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

// maxTokens bounds the members of one body that are encrypted or opened.
const maxTokens = 64

// envelope is a scheme's encryption, worked out for one message.
type envelope struct {
	*syntax.Encryption
	alg, enc string
	// members are the paths of what is encrypted; none means the whole body.
	members []string
	into    string
}

// envelope returns nil if this message is not to be encrypted.
func (e *evaluator) envelope() *envelope {
	encryption := e.def.Encrypt
	if encryption == nil || taint.Len(e.request.Body) == 0 || !e.applies(encryption.When) {
		return nil
	}
	v := &envelope{
		Encryption: encryption,
		alg:        e.value(encryption.Alg).Reveal(),
		enc:        e.value(encryption.Enc).Reveal(),
		into:       e.value(encryption.Into).Reveal(),
	}
	v.members = strings.FieldsFunc(e.value(encryption.Members).Reveal(), func(r rune) bool { return r == ',' || r == ' ' })
	if len(v.members) > 1 && v.into != "" {
		e.fail("members", errors.New("several members cannot be encrypted into one; name one, or leave into empty"))
	}
	return v
}

// pick returns the members that fit the paths. One that only a * picks out must
// also pass a test, since other names may start alike.
func (v *envelope) pick(body *document.Document, test func(*document.Node) bool) []*document.Node {
	var nodes []*document.Node
	for _, path := range v.members {
		loose := strings.Contains(path[strings.LastIndexByte(path, '.')+1:], "*")
		nodes = append(nodes, slices.DeleteFunc(body.Root.FindAll(path), func(n *document.Node) bool { return loose && !test(n) })...)
	}
	return document.Outermost(nodes)
}

func isToken(body *document.Document, node *document.Node) bool {
	return node.Kind == document.Text && jwe.Resembles(body.Value(node).Reveal())
}

// isEncrypted reports whether the user typed a body that is encrypted as a whole.
func (s *signer) isEncrypted() bool {
	v := s.envelope()
	if v == nil || len(v.members) > 0 {
		return false
	}
	if v.into == "" {
		return jwe.Resembles(strings.TrimSpace(s.request.Body.Reveal()))
	}
	body, err := s.parse(s.request.Body)
	if err != nil {
		return false
	}
	node, _ := body.Root.Find(v.into) // a body with two is not one of ours
	return node != nil && isToken(body, node) && len(body.Root.Members()) == 1
}

// sealer encrypts the pieces of one body.
type sealer struct {
	*signer
	*envelope
	// parts shows each token and its header in the trace.
	parts []Part
}

func (s *signer) encrypt() {
	v := s.envelope()
	if v == nil {
		return
	}
	plain := s.request.Body
	sealer := sealer{signer: s, envelope: v}
	var body Text
	if len(v.members) > 0 {
		body = sealer.sealMembers(plain)
	} else {
		body = s.withMember(Text{}, &output{}, v.into, sealer.seal("JWE", plain))
	}
	if len(sealer.parts) == 0 {
		return
	}
	s.showPlain(plain)
	s.setBody(body)
	s.result.Encrypted = true
	s.result.Trace = append(s.result.Trace, Step{
		Name:      EncryptedBodyStep,
		Title:     "encrypted body",
		About:     "Each encryption takes a new random key, so it never looks the same twice. The file keeps the plain body.",
		Parts:     sealer.parts,
		Operation: fmt.Sprintf("JWE, %s and %s, with %s", v.alg, v.enc, syntax.Name(s.givenKey(v.Key))),
		Value:     body,
		Shaping:   true,
	})
}

func (s *sealer) sealMembers(plain Text) Text {
	body, err := s.parse(plain)
	if err != nil {
		s.failBody(err)
		return plain
	}
	nodes := s.pick(body, func(n *document.Node) bool { return n.Nested() || isToken(body, n) })
	switch {
	case len(nodes) == 0:
		s.warnOfPlain(body)
		return plain
	case len(nodes) > maxTokens, len(nodes) > 1 && s.into != "":
		s.failBody(fmt.Errorf("has %d members to encrypt, which is too many", len(nodes)))
		return plain
	}
	var changes []document.Change
	for _, node := range nodes {
		if !isToken(body, node) {
			changes = append(changes, document.Change{Node: node, Value: s.seal(node.Path(), body.Value(node))})
		}
	}
	s.result.Encrypted = true
	if s.into == "" || len(changes) == 0 {
		return body.Replace(changes...)
	}
	return s.withMember(body.Remove(nodes[0]), &output{}, s.into, changes[0].Value)
}

func (s *sealer) warnOfPlain(body *document.Document) {
	if s.into != "" && len(body.Root.FindAll(s.into)) > 0 || s.params.fromVendor() {
		return
	}
	s.warn("nothing is encrypted, because no member of the body fits %s", strings.Join(s.members, ", "))
}

// seal returns a JWE, or a hole: never the plain text.
func (s *sealer) seal(label string, plain Text) Text {
	token, header := s.token(plain)
	s.parts = append(s.parts, Part{"header", "the protected header", header}, Part{label, "header.key.iv.ciphertext.tag", token})
	return token
}

func (s *sealer) token(plain Text) (token, header Text) {
	key, hole := s.jweKey(s.envelope, false)
	extra := s.value(s.Header)
	if name, found := taint.FirstUnknown(taint.Concat(hole, extra, plain)); found {
		return taint.Unknown(name), extra
	}
	compact, protected, err := jwe.Encrypt(plain.Reveal(), s.alg, s.enc, extra.Reveal(), key)
	if _, isKey := errors.AsType[*jwe.KeyError](err); isKey {
		return s.failKey(syntax.Name(s.Key), err), extra
	}
	if err != nil {
		return s.fail("encrypted body", fmt.Errorf("cannot encrypt: %w", err)), extra
	}
	return taint.Derive(extra, compact), taint.Derive(extra, protected)
}

// jweKey returns the key to encrypt or to decrypt with, or else a hole.
func (e *evaluator) jweKey(v *envelope, decrypting bool) (key jwe.Key, hole Text) {
	if !jwe.UsesKeyPair(v.alg) {
		shared := e.value(v.Key)
		if hasHole(shared) {
			return key, shared
		}
		if names := e.lackedSecrets(v.Key); len(names) > 0 {
			return key, e.lack(names[0])
		}
		return jwe.Key{Shared: []byte(shared.Reveal())}, Text{}
	}
	k := e.loadKey(v.Key)
	if k.bundle == nil {
		return key, k.hole
	}
	var err error
	if decrypting {
		key.Private, err = k.bundle.Private()
	} else {
		key.Public, err = k.bundle.Public()
	}
	if err == nil {
		err = e.checkCertificate(k)
	}
	if err != nil {
		return key, e.failKey(k.name, err)
	}
	return key, Text{}
}

// lackedSecrets returns nothing if x rests on a secret that the user has given,
// and otherwise the secrets that it could rest on.
func (e *evaluator) lackedSecrets(x syntax.Expr) []string {
	var lacked []string
	supplied := false
	e.walk(x, func(x syntax.Expr) bool {
		if e.def.IsSecret(x) && !e.def.IsKey(x) {
			supplied = supplied || e.supplied(syntax.Name(x))
			lacked = append(lacked, syntax.Name(x))
		}
		return !supplied
	})
	if supplied {
		return nil
	}
	if len(lacked) > 0 {
		return lacked
	}
	for _, v := range e.def.Variables {
		if v.Secret && e.def.MadeFrom(x, syntax.VariableRef(v.Name)) {
			lacked = append(lacked, v.Name)
		}
	}
	return lacked
}
