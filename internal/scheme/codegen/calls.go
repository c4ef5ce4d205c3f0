package codegen

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/scheme/codegen/ir"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
)

// call translates a function. One that is not named here or in the files beside
// this one is refused, so a function that the scheme language gains is never
// mistaken for another.
func (f *function) call(call *syntax.Call) ir.Expr {
	fn := call.Func
	switch {
	case fn.Has(funcs.ReadsHeaders):
		return f.headerCall(call)
	case fn.Name == "fail":
		return ir.Apply("failure", f.value(call.Args[0]))
	case asCall(call, "if", "and", "or", "not") != nil:
		return f.logic(call)
	case asCall(call, "is", "starts_with", "ends_with", "contains", "is_ascii", "matches") != nil:
		return f.test(call)
	case fn.Kind == funcs.Hashing && isKnownHash(fn.Name):
		return ir.Apply("hash", ir.Word(fn.Name), f.value(call.Args[0]))
	case fn.Kind == funcs.Keyed && isKnownHash(strings.TrimPrefix(fn.Name, "hmac_")):
		return ir.Apply("hmac", ir.Word(strings.TrimPrefix(fn.Name, "hmac_")), f.value(call.Args[1]), f.value(call.Args[0]))
	case fn.Kind == funcs.Signing:
		form, args := f.signatureForm(call)
		return ir.Apply(form+"_sign", args...)
	case fn.Kind == funcs.KeyReading:
		return f.keyCall(call)
	case fn.Kind == funcs.Ciphering:
		return f.cipherCall(call)
	case fn.Has(funcs.TakesList):
		return f.listCall(call)
	case fn.ReadBody != nil || fn.Name == "json_field":
		return f.bodyCall(call)
	}
	return f.textCall(call)
}

func isKnownHash(name string) bool {
	return slices.Contains([]string{"md5", "sha1", "sha256", "sha384", "sha512"}, name)
}

func (f *function) textCall(call *syntax.Call) ir.Expr {
	name := call.Func.Name
	switch serial := asCall(call.Args[0], "cert_serial"); {
	case name == "hex" && serial != nil:
		return ir.Apply("cert_serial", f.value(serial.Args[0]))
	case name == "decimal" && asCall(call.Args[0], "crc32") != nil:
		return ir.Apply("crc32", f.value(syntax.Children(call.Args[0])[0]))
	}
	in := f.value(call.Args[0])
	switch name {
	case "hex", "base64", "base64url", "from_hex", "from_base64", "from_base64url", "url_encode", "url_decode", "form_encode",
		"json_escape", "trim", "trim_prefix", "trim_suffix", "remove_whitespace", "squeeze_spaces", "clean_path", "length":
		return ir.Apply(name, append([]ir.Expr{in}, f.values(call.Args[1:])...)...)
	case "upper", "lower":
		if !f.isASCII(in) {
			name += "_ascii"
		}
		return ir.Apply(name, in)
	case "base64url_padded":
		return replaced(ir.Apply("base64", in), "+", "-", "/", "_")
	case "form_decode":
		return ir.Apply("url_decode", replaced(in, "+", " "))
	case "xml_escape":
		return replaced(in, "&", "&amp;", "<", "&lt;", ">", "&gt;", `"`, "&quot;", "'", "&apos;", "\r", "&#13;")
	case "replace":
		return f.replace(in, f.value(call.Args[1]), f.value(call.Args[2]))
	case "drop_segments", "first", "last", "skip", "pad_left", "pad_right":
		return f.countingCall(call, in)
	case "before", "after", "split", "trim_end":
		return f.cuttingCall(call, in)
	}
	return f.refuse("the function %s", name)
}

// replaced applies replacements in turn, each an old text and a new one.
func replaced(in ir.Expr, pairs ...string) ir.Expr {
	for pair := range slices.Chunk(pairs, 2) {
		in = applyTo("replace", in, pair...)
	}
	return in
}

// replace guards against an empty text, since languages disagree about replacing it.
func (f *function) replace(in, old, with ir.Expr) ir.Expr {
	if _, known := old.(ir.Literal); known {
		return ir.Apply("replace", in, old, with)
	}
	in = share("text", in)
	old = share("old", old)
	// The subject comes first, so that it is declared outside the choice.
	return conditional(&ir.And{Left: in, Right: old}, ir.Apply("replace", in, old, with), in)
}

// fixed returns an argument that must be known when the program is written.
func (f *function) fixed(call *syntax.Call, i int) string {
	if i >= len(call.Args) {
		return ""
	}
	literal, known := call.Args[i].(syntax.Literal)
	if !known {
		f.refuse("%s with an argument that varies", call.Func.Name)
	}
	return string(literal)
}

func (f *function) number(call *syntax.Call, i int) ir.Number {
	n, err := strconv.Atoi(f.fixed(call, i))
	if err != nil {
		f.refuse("%s with an argument that is not a number", call.Func.Name)
	}
	return ir.Number(n)
}

func (f *function) countingCall(call *syntax.Call, in ir.Expr) ir.Expr {
	name := call.Func.Name
	count := f.number(call, 1)
	switch {
	case count == 0 && (name == "first" || name == "last"):
		return ir.Literal("")
	case count == 0:
		return in
	case name == "drop_segments":
		return ir.Apply(name, in, count)
	case strings.HasPrefix(name, "pad_"):
		fill := ir.Literal(f.fixed(call, 2))
		if len(fill) != 1 || !f.isASCII(fill) || !f.isASCII(in) {
			return f.refuse("%s of anything but ASCII, with one character,", name)
		}
		return ir.Apply(name, in, count, fill)
	case !f.isASCII(in):
		in = &ir.AsBytes{Value: in}
	}
	return ir.Apply(name, in, count)
}

func (f *function) cuttingCall(call *syntax.Call, in ir.Expr) ir.Expr {
	name := call.Func.Name
	mark := ir.Literal(f.fixed(call, 1))
	switch {
	case mark == "" || name == "trim_end" && len(mark) > 1:
		return f.refuse("%s with the argument %q", name, mark)
	case name == "split":
		return ir.Apply(name, in, mark, f.number(call, 2))
	}
	return ir.Apply(name, in, mark)
}

// signatureForm returns the start of the forms' names, and what both halves take.
func (f *function) signatureForm(call *syntax.Call) (form string, args []ir.Expr) {
	signature := call.Func.Signature
	args = []ir.Expr{f.value(call.Args[1]), f.value(call.Args[0])}
	hash := ir.Word(strings.ToLower(strings.ReplaceAll(signature.Hash.String(), "-", "")))
	switch signature.Family {
	case funcs.Ed25519:
		return "ed25519", args
	case funcs.RSAPSS:
		salt := ir.Number(signature.Hash.Size())
		if len(call.Args) > 2 {
			salt = f.number(call, 2)
		}
		return "pss", append([]ir.Expr{hash, salt}, args...)
	case funcs.RSAPKCS1:
		form = "rsa"
	case funcs.ECDSADER:
		form = "ecdsa"
	case funcs.ECDSAPair:
		form = "ecdsa_rs"
	default:
		f.refuse("the function %s", call.Func.Name)
	}
	return form, append([]ir.Expr{hash}, args...)
}

func (f *function) keyCall(call *syntax.Call) ir.Expr {
	key := f.value(call.Args[0])
	attribute := certAttribute(f.fixed(call, 1))
	switch name := call.Func.Name; {
	case name == "cert_subject" && attribute != "":
		return ir.Apply("cert_attribute", key, attribute)
	case name == "public_der":
		return ir.Apply(name, key)
	case name == "cert_serial":
		return ir.Apply("from_hex", ir.Apply(name, key))
	case name == "cert_der":
		encoded := applyTo("before", applyTo("after", key, "-----BEGIN CERTIFICATE-----"), "-----")
		return ir.Apply("from_base64", ir.Apply("remove_whitespace", encoded))
	case name == "key_type":
		return f.refuse("a scheme that goes by the key's type, with neither the key nor an option that names the algorithm,")
	case len(call.Args) > 1:
		return f.refuse("%s(%q)", name, f.fixed(call, 1))
	}
	return f.refuse("the function %s", call.Func.Name)
}

// certAttribute returns nothing for an attribute that the languages have no form for.
func certAttribute(name string) ir.Word {
	return map[string]ir.Word{"cn": "CN", "serialnumber": "serialNumber"}[strings.ToLower(name)]
}

func (f *function) cipherCall(call *syntax.Call) ir.Expr {
	name := call.Func.Name
	data := f.value(call.Args[0])
	key := f.value(call.Args[1])
	switch name {
	case "aes_gcm", "from_aes_gcm":
		var extra ir.Expr = ir.Literal("")
		if len(call.Args) > 3 {
			extra = f.value(call.Args[3])
		}
		form := map[string]string{"aes_gcm": "gcm_encrypt", "from_aes_gcm": "gcm_decrypt"}[name]
		return ir.Apply(form, key, f.value(call.Args[2]), data, extra)
	case "aes_cbc", "des3_cbc", "from_aes_cbc":
		return f.cbcCall(call, key, data)
	}
	return f.refuse("the function %s", name)
}

func (f *function) cbcCall(call *syntax.Call, key, data ir.Expr) ir.Expr {
	cipher := ir.Word("aes")
	size := 16
	if call.Func.Name == "des3_cbc" {
		cipher = "des3"
		size = 8
	}
	iv := f.value(call.Args[2])
	if iv == ir.Literal("") {
		iv = ir.Apply("zero_bytes", ir.Number(size))
	}
	padding := cmp.Or(strings.ToLower(f.fixed(call, 3)), "pkcs7")
	switch {
	case call.Func.Name == "from_aes_cbc" && padding == "pkcs7":
		return ir.Apply("cbc_decrypt", key, iv, data)
	case call.Func.Name == "from_aes_cbc":
	case padding == "zero":
		return ir.Apply("cbc_encrypt", cipher, ir.Word("none"), key, iv, ir.Apply("zero_pad", data, ir.Number(size)))
	case padding == "pkcs7", padding == "none":
		return ir.Apply("cbc_encrypt", cipher, ir.Word(padding), key, iv, data)
	}
	return f.refuse("%s with the padding %q", call.Func.Name, padding)
}
