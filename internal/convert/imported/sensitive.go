package imported

import (
	"regexp"
	"strings"
	"sync"
	"unicode"
)

// The words that make a name a secret's.
const (
	passwordWords = "secret secrets password passwd pwd passphrase secretkey sharedsecret clientsecret apisecret privatekey"
	secretWords   = "pass apikey accesskey sharedkey accesstoken authtoken apitoken jwt bearer authorization cookie credential credentials creds"
	keyOwners     = "api access private shared signing signature sign hmac auth subscription app application client merchant consumer" +
		" encryption license master transaction functions"
	tokenOwners = "access auth api refresh bearer session id security private oauth user admin app client login"
	// aboutSecrets end a name that describes a secret and does not hold one.
	aboutSecrets = "id url uri path name type endpoint length expiry expires policy hint question file header mode enabled required"
	publicWords  = "public publishable idempotency page next cursor"
)

var patterns = sync.OnceValue(func() (p struct {
	key, credential, stand *regexp.Regexp
	// fields find a name and its value in a text, as their two groups.
	fields []*regexp.Regexp
}) {
	const key = `(?:sk|rk|tp)_(?:live|test)_\w{6,}|whsec_\w{6,}`
	p.key = regexp.MustCompile(`^(?:` + key + `)$`)
	p.credential = regexp.MustCompile(`^(?:` + key + `|eyJ[\w-]+\.[\w-]+\.[\w-]+$|(?:Bearer|Basic) [\w.~+/=-]{12,}$|-----BEGIN [A-Z ]*PRIVATE KEY)`)
	p.stand = regexp.MustCompile(`(?i)^(?:<.*>|\[.*\]|\{[\w -]*\}|[x*?.•_ -]*|string|null|todo|tbd|change.?me|api[ _-]?(?:key|secret)|\D*(?:\b|_)(?:your|insert|enter|replace|paste|here)(?:\b|_)\D*|your[a-z]*(?:key|secret|token|password))$`)
	for _, field := range []string{
		`"([\w-]{3,40})"\s*:\s*"((?:[^"\\]|\\.)+)"`,                                  // JSON
		`\\"([\w-]{3,40})\\"\s*:\s*\\"([^"\\]+)\\"`,                                  // JSON in a JSON string
		`<(?:[\w.-]+:)?([\w-]{3,40})(?:\s[^<>]*[^<>/])?>([^<\r\n]+)</`,               // an XML element
		`<(?:[\w.-]+:)?([\w-]{3,40})(?:\s[^<>]*[^<>/])?><!\[CDATA\[([^\r\n]+?)\]\]>`, // the same, in CDATA
		`\s(?:[\w.-]+:)?([\w-]{3,40})="([^"<\r\n]+)"`,                                // an XML attribute
		`(?:^|&)([\w-]{3,40})=([^&\s"<]+)`,                                           // a form
		`;\s*([\w-]{3,40})=([^;&\s"<]+)`,                                             // a connection string
	} {
		p.fields = append(p.fields, regexp.MustCompile(field))
	}
	return p
})

// IsSecretName reports whether a variable, header or parameter is named for a credential.
func IsSecretName(name string) bool {
	words := Words(name)
	if len(words) == 0 || hasAny(words[len(words)-1:], aboutSecrets) || hasAny(words, publicWords) {
		return false
	}
	for i, word := range words[1:] {
		if word == "key" && hasAny(words[i:i+1], keyOwners) || word == "token" && hasAny(words[i:i+1], tokenOwners) {
			return true
		}
	}
	return hasAny(words, passwordWords) || hasAny(words[len(words)-1:], secretWords) || len(words) == 1 && words[0] == "token"
}

// isSecret judges a literal by its name and by how it looks.
func isSecret(name, value string) bool {
	words := Words(name)
	if len(words) > 0 && hasAny(words[len(words)-1:], "key token auth") && !hasAny(words, publicWords) && len(value) >= 16 && isMixed(value) {
		return true
	}
	return IsSecretName(name) && value != "true" && value != "false" || patterns().credential.MatchString(value)
}

// isSecretField is stricter, because in a body a token or a key is often payment data.
func isSecretField(name, value string) bool {
	words := Words(name)
	return patterns().key.MatchString(value) || IsSecretName(name) && !IsStandIn(value) &&
		(hasAny(words, passwordWords+" apikey sharedkey") || len(words) > 1 && hasAny(words, "api access refresh transaction shared hmac signing private"))
}

// IsStandIn reports whether a value only shows where a real one goes.
func IsStandIn(value string) bool { return patterns().stand.MatchString(value) }

// isDistinctive reports whether text that equals a secret must be a copy of it,
// and not a word such as "test" or "password".
func isDistinctive(value string) bool {
	if IsStandIn(value) || hasAny([]string{strings.Join(Words(value), "")}, passwordWords+" "+secretWords) && !isMixed(value) {
		return false
	}
	return len(value) >= 8 || len(value) >= 6 && isMixed(value)
}

// LooksRandom reports whether a value could be a key, whatever it is called.
func LooksRandom(value string) bool {
	return len(value) >= 16 && isMixed(value) && !strings.ContainsAny(value, " .")
}

func isMixed(value string) bool {
	return strings.ContainsFunc(value, unicode.IsDigit) && strings.ContainsFunc(value, unicode.IsLetter)
}
