package codegen

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/scheme/codegen/ir"
	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/syntax"
)

// The sizes in bytes of AES-GCM's IV and tag in a JWE.
const (
	gcmIV  = 12
	gcmTag = 16
)

// envelope is a scheme's encryption, with its choices made.
type envelope struct {
	*syntax.Encryption
	alg     string
	enc     string
	into    string
	members []string
}

func (f *function) envelope() envelope {
	fixed := func(e syntax.Expr) string {
		literal, known := e.(syntax.Literal)
		if !known {
			f.refuse("encryption whose algorithms or members vary")
		}
		return string(literal)
	}
	e := f.def.Encrypt
	v := envelope{Encryption: e, alg: fixed(e.Alg), enc: fixed(e.Enc), into: fixed(e.Into)}
	for _, path := range strings.FieldsFunc(fixed(e.Members), func(r rune) bool { return r == ',' || r == ' ' }) {
		if !slices.Contains(v.members, path) {
			v.members = append(v.members, path)
		}
	}
	switch {
	case !strings.HasSuffix(v.enc, "GCM"):
		f.refuse("a JWE with the enc %s", v.enc)
	case !strings.HasPrefix(v.alg, "RSA-OAEP") && !strings.HasSuffix(v.alg, "GCMKW") && v.alg != "dir":
		f.refuse("a JWE with the alg %s", v.alg)
	case len(v.members) > 0 && v.into != "":
		f.refuse("encrypting one member into another")
	}
	return v
}

func (v envelope) oaepHash() ir.Word {
	if v.alg == "RSA-OAEP" {
		return "sha1"
	}
	return "sha256"
}

func (s *signer) encrypt() {
	v := s.envelope()
	s.prepare(v.When, v.Key, v.Header)
	s.paragraph("Encrypt as a compact JWE, with " + v.alg + " and " + v.enc + ".")
	s.when(ir.Both(s.content, s.guard(v.When)), func() {
		if len(v.members) == 0 {
			s.sealBody(v)
			return
		}
		s.eachMember(v, true, func(path []ir.Expr) {
			token := s.seal(v, ir.Apply("json_field", append([]ir.Expr{s.content}, path...)...))
			s.setBody(ir.Apply("json_set", append([]ir.Expr{s.content, jsonString(token)}, path...)...))
		})
	})
	if v.into != "" {
		s.format = s.def.wrapper
	}
	s.paragraph("")
}

func (s *signer) sealBody(v envelope) {
	token := s.seal(v, s.content)
	if s.def.wrapper != document.JSON || v.into == "" || strings.Contains(v.into, ".") {
		s.setBody(s.withMember(ir.Literal(""), s.def.wrapper, syntax.Output{Name: v.into}, token))
		return
	}
	s.setBody(s.object([]syntax.Part{{Label: v.into, Value: s.embed(token)}}))
}

// embed makes a translated value into an expression of the scheme.
func (f *function) embed(value ir.Expr) syntax.Expr {
	node := &syntax.Template{Pieces: []syntax.Expr{never}}
	f.known[node] = value
	return node
}

// seal writes the statements that make one token.
func (s *signer) seal(v envelope, plain ir.Expr) ir.Expr {
	header := slices.Concat([]syntax.Part{
		{Label: "alg", Value: syntax.Literal(v.alg)},
		{Label: "enc", Value: syntax.Literal(v.enc)},
	}, sent(v.Header))
	bits, _ := strconv.Atoi(strings.Trim(v.enc, "AGCM"))
	key := s.value(v.Key)
	contentKey := key
	var wrappedKey ir.Expr = ir.Literal("")
	if v.alg != "dir" {
		contentKey = s.let("content key", ir.Apply("random_bytes", ir.Number(bits/8)))
	}
	switch {
	case strings.HasPrefix(v.alg, "RSA"):
		wrappedKey = ir.Apply("base64url", s.let("wrapped key", ir.Apply("oaep_encrypt", v.oaepHash(), key, contentKey)))
	case v.alg != "dir":
		iv := s.let("key iv", ir.Apply("random_bytes", ir.Number(gcmIV)))
		sealed := s.let("sealed key", ir.Apply("gcm_encrypt", key, iv, contentKey, ir.Literal("")))
		wrappedKey = ir.Apply("base64url", ir.Apply("without_tag", sealed))
		header = append(header,
			syntax.Part{Label: "iv", Value: s.embed(ir.Apply("base64url", iv))},
			syntax.Part{Label: "tag", Value: s.embed(tagOf(sealed))},
		)
	}
	protected := s.let("jwe header", ir.Apply("base64url", s.let("jwe header json", s.object(header))))
	iv := s.let("iv", ir.Apply("random_bytes", ir.Number(gcmIV)))
	sealed := s.let("sealed", ir.Apply("gcm_encrypt", contentKey, iv, plain, protected))
	var items []ir.Item
	for _, segment := range []ir.Expr{
		protected, wrappedKey, ir.Apply("base64url", iv), ir.Apply("base64url", ir.Apply("without_tag", sealed)), tagOf(sealed),
	} {
		items = append(items, ir.Item{Value: segment})
	}
	return s.let("jwe", &ir.Join{Separator: ".", Items: items})
}

func tagOf(sealed ir.Expr) ir.Expr {
	return ir.Apply("base64url", ir.Apply("last", sealed, ir.Number(gcmTag)))
}

// eachMember calls write for each member to encrypt, or else for each to open.
func (f *function) eachMember(v envelope, sealing bool, write func(path []ir.Expr)) {
	f.noteFormat(document.JSON)
	at := func(form string, path []ir.Expr) ir.Expr {
		return ir.Apply(form, append([]ir.Expr{f.content}, path...)...)
	}
	isToken := func(path []ir.Expr) ir.Expr {
		return applyTo("matches", at("json_scalar", path), `^ey[\w-]+(\.[\w-]*){4}$`)
	}
	for _, member := range v.members {
		if !strings.Contains(member, "*") {
			path := literals(f.names(member)...)
			condition := isToken(path)
			if sealing {
				condition = &ir.And{Left: at("json_raw", path), Right: &ir.Not{Value: condition}}
			}
			f.when(condition, func() { write(path) })
			continue
		}
		leaf := &ir.Var{Name: "leaf"}
		leaves := ir.Apply("pairs_names", applyTo("flat_members", f.content, ".", ""))
		pattern := "(" + pathRegexp(member) + ")"
		if sealing {
			pattern += `\..*` // only an object or a list, since other names may start alike
		}
		body := f.block(func() {
			f.when(applyTo("matches", leaf, "^"+pattern+"$"), func() {
				if !sealing {
					path := []ir.Expr{ir.Apply("spread_path", leaf)}
					f.when(isToken(path), func() { write(path) })
					return
				}
				found := f.let("path", ir.Apply("group", applyTo("match", leaf, pattern, "the path"), ir.Number(1)))
				path := []ir.Expr{ir.Apply("spread_path", found)}
				f.when(&ir.Not{Value: isToken(path)}, func() {
					f.failIf(&ir.Not{Value: at("json_raw", path)}, "a member to encrypt has a dot in its name")
					write(path)
				})
			})
		})
		f.add(&ir.Each{Var: leaf, List: leaves, Body: body})
	}
}

// pathRegexp matches the outermost member that fits a path with stars in it.
func pathRegexp(path string) string {
	rest, anywhere := strings.CutPrefix(path, "**.")
	pattern := strings.ReplaceAll(regexp.QuoteMeta(rest), `\*`, `[^.]*`)
	if anywhere {
		return `(?:[^.]*\.)*?` + pattern
	}
	return pattern
}

// openFunction returns nil if the scheme hides nothing.
func (u *unit) openFunction(def *Folded) *ir.Function {
	if def == nil || def.Encrypt == nil && len(def.WrapOutputs) == 0 {
		return nil
	}
	formats := u.formats
	defer func() { u.formats = formats }() // a body that is not JSON is passed on
	f := u.newFunction(def)
	f.opening = true
	f.content = f.let("text", &ir.AsText{Value: ir.Apply("given_body")})
	f.before = func(syntax.Expr) { f.refuse("opening a body by a header") }
	if def.Encrypt != nil && len(def.WrapOutputs) > 0 {
		f.refuse("opening a body that is both wrapped and encrypted")
	}
	if def.Encrypt == nil {
		f.unwrap()
	} else {
		f.decrypt(f.envelope())
	}
	return &ir.Function{Body: f.body}
}

func (f *function) decrypt(v envelope) {
	leave := func() { f.do("return_body", f.content) }
	f.prepare(v.Key)
	if len(v.members) == 0 && v.into == "" {
		token := f.let("jwe", ir.Apply("trim", f.content))
		f.when(&ir.Not{Value: applyTo("starts_with", token, "ey")}, leave)
		f.do("return_body", f.unseal(v, token))
		return
	}
	f.when(&ir.Not{Value: applyTo("matches", f.content, `^\s*[\[{]`)}, leave)
	if len(v.members) > 0 {
		f.eachMember(v, false, func(path []ir.Expr) {
			f.putBack(f.unseal(v, ir.Apply("json_field", append([]ir.Expr{f.content}, path...)...)), path)
		})
		leave()
		return
	}
	path := literals(f.names(v.into)...)
	token := f.let("jwe", ir.Apply("json_field", append([]ir.Expr{f.content}, path...)...))
	members := applyTo("json_pairs", f.content)
	if len(path) > 1 {
		members = applyTo("flat_members", f.content, ".", "")
	}
	alone := f.let("alone", applyTo("is", applyTo("join", ir.Apply("pairs_names", members), ","), v.into))
	if v.Alone {
		f.when(&ir.Not{Value: alone}, leave)
		f.do("return_body", f.unseal(v, token))
		return
	}
	f.when(&ir.Not{Value: token}, leave)
	plain := f.unseal(v, token)
	f.when(alone, func() { f.do("return_body", plain) })
	f.putBack(plain, path)
	leave()
}

// putBack writes an object or a list as JSON, and anything else as a string.
func (f *function) putBack(plain ir.Expr, path []ir.Expr) {
	raw := conditional(applyTo("matches", plain, `^\s*[\[{]`), plain, jsonString(plain))
	f.setBody(ir.Apply("json_set", append([]ir.Expr{f.content, &ir.Named{Name: "member", Value: raw}}, path...)...))
}

// unseal writes the statements that open one token. The scheme fixes the
// algorithms, so the token's own word for them is not asked.
func (f *function) unseal(v envelope, token ir.Expr) ir.Expr {
	f.paragraph("The five parts are the header, the wrapped key, the IV, the ciphertext and the tag.")
	parts := f.let("parts", applyTo("match", token, `([^.]*)\.([^.]*)\.([^.]*)\.([^.]*)\.([^.]*)`, "the JWE"))
	part := func(i ir.Number) ir.Expr { return ir.Apply("group", parts, i) }
	decoded := func(name string, text ir.Expr) ir.Expr { return f.let(name, ir.Apply("from_base64url", text)) }
	key := f.value(v.Key)
	switch {
	case strings.HasPrefix(v.alg, "RSA"):
		key = f.let("content key", ir.Apply("oaep_decrypt", v.oaepHash(), key, decoded("wrapped key", part(2))))
	case v.alg != "dir":
		header := f.let("jwe header", &ir.AsText{Value: ir.Apply("from_base64url", part(1))})
		iv := decoded("key iv", applyTo("json_field", header, "iv"))
		sealed := &ir.AsBytes{Value: ir.Cat(decoded("wrapped key", part(2)), decoded("key tag", applyTo("json_field", header, "tag")))}
		key = f.let("content key", ir.Apply("gcm_decrypt", key, iv, sealed, ir.Literal("")))
	}
	iv := decoded("iv", part(3))
	sealed := ir.Cat(decoded("ciphertext", part(4)), decoded("tag", part(5)))
	return f.let("plain", &ir.AsText{Value: ir.Apply("gcm_decrypt", key, iv, sealed, part(1))})
}

// unwrap reads the plain body back from the member that holds it.
func (f *function) unwrap() {
	r := &reader{function: f}
	f.format = f.def.wrapper
	r.readyFields()
	for _, o := range f.def.WrapOutputs {
		if !f.carries(o) && reaches(&f.def.Definition, o.Value, among(syntax.PlainBody)) {
			r.read(o.Value, r.bodyMember(o), o.Name)
		}
	}
	plain, found := f.known[syntax.PlainBody]
	if !found {
		plain = f.refuse("opening a body that is wrapped in this way")
	}
	f.do("return_body", plain)
}
