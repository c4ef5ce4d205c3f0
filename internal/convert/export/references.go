package export

import (
	"cmp"
	"encoding/base64"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/exchange"
	"sigpost/internal/scheme/codegen"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
	"sigpost/keyring"
)

// references replaces the secrets in a signed request with expressions over
// environment variables that give the same bytes.
type references struct {
	reveal bool
	// known are the forms that the request's secrets may take, longest first.
	known []reference
	// names are the environment variables that were referred to.
	names []string
	notes []string
}

type reference struct {
	text  string
	value syntax.Expr
	name  string
}

func newReferences(signed *exchange.Signed, reveal bool) *references {
	r := &references{reveal: reveal}
	for _, secret := range signed.Resolved.Secrets {
		name, text := keyring.EnvName(secret.Name), secret.Value.Reveal()
		if value := codegen.Env(name); text != "" {
			r.known = append(r.known,
				reference{text, value, name},
				reference{weburl.Escape(text, weburl.Unreserved), urlEncoded(value), name},
				reference{url.QueryEscape(text), formEncoded(value), name},
			)
		}
	}
	slices.SortStableFunc(r.known, func(a, b reference) int { return cmp.Compare(len(b.text), len(a.text)) })
	return r
}

// hide translates one part of the request; place names it.
func (r *references) hide(text taint.Text, place string) syntax.Expr {
	if r.reveal {
		return syntax.Literal(text.Reveal())
	}
	var pieces []syntax.Expr
	var run string
	flush := func() { pieces, run = append(pieces, r.secret(run, place)), "" }
	for _, span := range text.Spans() {
		if span.Secret {
			run += span.Reveal()
		} else if span.Reveal() != "" {
			flush()
			pieces = append(pieces, syntax.Literal(span.Reveal()))
		}
	}
	flush()
	return codegen.Concat(pieces...)
}

// secret never returns any of text that could be a secret's own bytes.
func (r *references) secret(text, place string) syntax.Expr {
	if value, ok := r.match(text); ok {
		return value
	}
	if label, rest, found := strings.Cut(text, " "); found && isWord(label) {
		if value, ok := r.match(rest); ok {
			return codegen.Concat(syntax.Literal(label+" "), value)
		}
	}
	if decoded, err := base64.StdEncoding.Strict().DecodeString(text); err == nil {
		if value, ok := r.match(string(decoded)); ok {
			return codegen.Call("base64", value)
		}
	}
	if strings.HasPrefix(text, basicPrefix) {
		return codegen.Concat(syntax.Literal(basicPrefix), r.secret(text[len(basicPrefix):], place))
	}
	if pair, isBasic := basicPair(basicPrefix + text); isBasic {
		if value, ok := r.credentials(pair); ok {
			return codegen.Call("base64", value)
		}
	}
	return r.unnamed(place)
}

// credentials translates "user:password" if the password is a variable's.
func (r *references) credentials(pair string) (syntax.Expr, bool) {
	user, password, _ := strings.Cut(pair, ":")
	if password == "" || slices.ContainsFunc(r.known, func(k reference) bool { return strings.Contains(user, k.text) }) {
		return nil, false // the user name is the secret, or holds one
	}
	value, ok := r.match(password)
	if !ok {
		return nil, false
	}
	return codegen.Concat(syntax.Literal(user+":"), value), true
}

// match succeeds if text is nothing but known secrets, with colons or spaces between.
func (r *references) match(text string) (syntax.Expr, bool) {
	var pieces []syntax.Expr
	var names []string
	for text != "" {
		i := slices.IndexFunc(r.known, func(k reference) bool { return strings.HasPrefix(text, k.text) })
		switch {
		case i >= 0:
			pieces, names, text = append(pieces, r.known[i].value), append(names, r.known[i].name), text[len(r.known[i].text):]
		case text[0] == ':' || text[0] == ' ':
			pieces, text = append(pieces, syntax.Literal(text[:1])), text[1:]
		default:
			return nil, false
		}
	}
	for _, name := range names {
		if !slices.Contains(r.names, name) {
			r.names = append(r.names, name)
		}
	}
	return codegen.Concat(pieces...), true
}

// unnamed invents a variable for a secret that none holds as it is sent.
func (r *references) unnamed(place string) syntax.Expr {
	name := keyring.EnvName("masked_" + place)
	for n := 2; slices.Contains(r.names, name); n++ {
		name = keyring.EnvName("masked_" + place + strconv.Itoa(n))
	}
	r.names = append(r.names, name)
	r.notes = append(r.notes, name+" stands for a secret in the "+place+" that no variable holds in that form; --reveal writes it out")
	return codegen.Env(name)
}

func isWord(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r|0x20 < 'a' || r|0x20 > 'z' })
}
