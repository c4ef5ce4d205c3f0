package diagnose

import (
	"encoding/base64"
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

func (c *catalog) addKey() {
	for _, variable := range c.def.Variables {
		uses := c.where(func(n *node) bool { return isSecret(n) && n.expr == syntax.Expr(syntax.VariableRef(variable.Name)) })
		if len(uses) > 0 {
			c.addSecret(variable.Name, uses)
		}
	}
	for _, n := range c.where(func(n *node) bool { return n.is(funcs.Keyed) }) {
		c.family(Key, "", composing).add([]edit{{n, func(r *formula) {
			if len(r.inputs) == 2 {
				r.inputs = []*node{r.inputs[1], r.inputs[0]}
			}
		}}}, "The key and the message were swapped in the HMAC. Check the order of its arguments.")
		if key := n.formula.inputs[1]; key.is(funcs.Keyed) {
			c.family(Key, "", composing).add(altering(applying("hex"), key), "A derived key was used as hex text. Use its raw bytes.")
		}
	}
}

// addSecret adds the ways to mishandle one secret variable.
func (c *catalog) addSecret(name string, uses []*node) {
	decoders := c.where(func(n *node) bool {
		return n.is(funcs.Decoding) && c.def.MadeFrom(n.expr, syntax.VariableRef(name))
	})
	f := c.family(Key, "key", composing)
	for _, n := range decoders {
		encoding := strings.TrimPrefix(n.formula.fn.Does, "decode ")
		f.add(skipping(n), "The %s was used as text; %s expects it decoded from %s first. Decode it, and use the bytes as the key.",
			name, c.vendor, encoding)
		f.add(altering(whole(func(s string) string { return string([]rune(s)) }), n),
			"The decoded %s was turned into a string, which damaged it. Keep it as bytes.", name)
		f.add(setting(applying("base64")(n.formula.inputs[0].value), n),
			"The %s was Base64-encoded again; %s expects it decoded from %s. Decode it, and use the bytes as the key.", name, c.vendor, encoding)
		f.add(altering(applying(n.formula.fn.Name), n),
			"The sender's key is the %s decoded twice, so either they decode it once too often or the copy here was encoded again. "+
				"Keep it as it was issued, and decode it once.", name)
	}
	if len(decoders) == 0 {
		const asIs = "The %s was %s; %s expects its text as it is. Use its UTF-8 bytes as the key."
		f.add(altering(applying("from_base64"), uses...), asIs, name, "Base64-decoded", c.vendor)
		f.add(altering(whole(looseBase64), uses...), asIs, name, "Base64-decoded", c.vendor)
		f.add(altering(applying("from_hex"), uses...), asIs, name, "hex-decoded", c.vendor)
		f.add(altering(applying("base64"), uses...), asIs, name, "Base64-encoded", c.vendor)
	}
	for _, other := range c.def.Variables {
		if other.Key != "" || other.Name == name {
			continue
		}
		if value := c.reading.Value(syntax.VariableRef(other.Name)); taint.Len(value) > 0 && !hasHole(value) {
			const swapped = "The %s was used in place of the %s. Sign with the %[2]s."
			f.add(setting(value, uses...), swapped, other.Name, name)
			f.add(setting(value, decoders...), swapped, other.Name, name)
		}
	}
	key := uses
	if len(decoders) > 0 {
		key = decoders
	}
	f.add(setting(taint.Text{}, key...), "The %s was empty. Check that the sender's code really loads it.", name)
	for _, text := range []string{"undefined", "null", "None"} {
		f.rarely().add(setting(taint.Plain(text), uses...),
			"The word %s was used as the %s. Check that the sender's code really loads it.", text, name)
	}
	f.add(altering(whole(func(s string) string { return s[strings.LastIndexByte(s, '_')+1:] }), uses...),
		"The %s was used without its prefix. Use all of it.", name)

	// What surrounds a secret is masked with it, so that a diff gives no hint of its ends.
	stray := c.family(Key, "around the key", finishing)
	for _, extra := range []struct{ what, before, after string }{
		{"a trailing newline", "", "\n"},
		{"a trailing space", "", " "},
		{"a trailing CRLF", "", "\r\n"},
		{"a trailing carriage return", "", "\r"},
		{"a trailing tab", "", "\t"},
		{"a leading space", " ", ""},
		{"quotation marks around it", `"`, `"`},
		{"single quotes around it", "'", "'"},
	} {
		stray.add(altering(chain(prepending(extra.before), appending(extra.after), taint.Conceal), key...),
			"The %s had %s. Trim it where it is loaded.", name, extra.what)
	}
	stray.add(altering(whole(func(s string) string { return strings.Trim(s, `"'`) }), uses...),
		"The verifier's copy of the %s is in quotes, and the sender's is not. Store it again without them; some .env readers keep them.", name)
	stray.add(altering(applying("trim"), uses...),
		"The verifier's copy of the %s starts or ends with whitespace, and the sender's does not. Store it again without.", name)
}

// looseBase64 decodes as Node does: either alphabet, and anything else skipped.
func looseBase64(text string) string {
	text, _, _ = strings.Cut(strings.NewReplacer("+", "-", "/", "_").Replace(text), "=")
	digits := slices.DeleteFunc([]byte(text), func(c byte) bool { return !weburl.Unreserved(c) || c == '.' || c == '~' })
	if len(digits)%4 == 1 {
		digits = digits[:len(digits)-1]
	}
	data, _ := base64.RawURLEncoding.AppendDecode(nil, digits) // what is left is valid
	return string(data)
}

// addOutput adds other ways to write each hash. No message quotes one, as it
// would be a step from a valid signature.
func (c *catalog) addOutput() {
	for _, written := range c.writtenDigests() {
		what := "The signature"
		if !written.digest.keyed {
			what = "The " + hashName(written.digest)
		}
		f := c.family(Output, fmt.Sprint("output ", written.digest.id), composing)
		for _, form := range outputForms() {
			encode := &funcs.Func{Apply: func(in taint.Text, _ []taint.Text) (taint.Text, error) { return form.change(in), nil }}
			f.add([]edit{{written.text, func(r *formula) { r.inputs, r.fn = []*node{written.digest}, encode }}},
				"%s was written as %s; %s expects %s. Change how its bytes are encoded.", what, form.name, c.vendor, written.form)
		}
	}
}

// writtenDigest is a hash and the last node of those that turn it into text.
type writtenDigest struct {
	digest, text *node
	form         string
}

func (c *catalog) writtenDigests() []writtenDigest {
	var all []writtenDigest
	for _, n := range c.nodes {
		if isDigest(n) {
			all = append(all, writtenDigest{n, n, "the raw bytes"})
		}
		if !n.is(funcs.Encoding) && !n.is(funcs.Editing) {
			continue
		}
		i := slices.IndexFunc(all, func(w writtenDigest) bool { return w.text == n.formula.inputs[0] })
		if i < 0 || n.expr == nil {
			continue
		}
		switch w, fn := &all[i], n.formula.fn; {
		case w.text == w.digest && fn.Name == "hex":
			w.text, w.form = n, "lower-case hex"
		case w.text == w.digest && fn.Kind == funcs.Encoding:
			w.text, w.form = n, fn.Does+" of the raw bytes"
		case fn.Kind == funcs.Encoding:
			w.text, w.form = n, fn.Does+" of the "+w.form+" text"
		case fn.Name == "upper":
			w.text, w.form = n, "upper-case "+strings.TrimPrefix(w.form, "lower-case ")
		}
	}
	return slices.DeleteFunc(all, func(w writtenDigest) bool { return w.text == w.digest })
}

func hashName(digest *node) string {
	if digest.formula.inputs[0].role == syntax.Body {
		return "body's hash"
	}
	return digest.formula.fn.Does + " hash"
}

type outputForm struct {
	name   string
	change change
}

func outputForms() []outputForm {
	hex, base := applying("hex"), applying("base64")
	upper := chain(hex, applying("upper"))
	return []outputForm{
		{"upper-case hex", upper},
		{"hex", hex},
		{"Base64", base},
		{"Base64 of the hex text", chain(hex, base)},
		{"Base64 of the upper-case hex text", chain(upper, base)},
		{"Base64 without its padding", chain(base, replacing("=", ""))},
		{"Base64 in upper case", chain(base, applying("upper"))},
		{"Base64url", applying("base64url")},
		{"Base64url with padding", whole(func(s string) string { return base64.URLEncoding.EncodeToString([]byte(s)) })},
		{"URL-encoded Base64", chain(base, applying("url_encode"))},
		{"hex without its leading zeros", chain(hex, whole(func(s string) string { return strings.TrimLeft(s, "0") }))},
		{"hex with one digit for a small byte", whole(unpaddedHex)},
	}
}

func unpaddedHex(text string) string {
	var out []byte
	for _, b := range []byte(text) {
		out = fmt.Appendf(out, "%x", b)
	}
	return string(out)
}
