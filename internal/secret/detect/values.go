package detect

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"sigpost/internal/text/placeholder"
)

const (
	minToken     = 8
	minGenerated = 12
	minRandom    = 16
)

// paymentPrefixes start the ids that gateways give to cards, payments and holds.
const paymentPrefixes = "tok_ token_ btok_ ctok_ pm_ card_ src_ pi_ ch_ pay_ cus_ txn_ iauth_ auth_ EC- EC%2 BA- cnon: ccof:"

var standIn = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(?:<.*>|\[.*\]|\{[\w -]*\}|[x*?.•_ -]*|string|null|todo|tbd|change.?me` +
		`|api[ _-]?(?:key|secret)|\D*(?:\b|_)(?:your|insert|enter|replace|paste|here)(?:\b|_)\D*` +
		`|your[a-z]*(?:key|secret|token|password))$`)
})

// IsStandIn reports whether a value only shows where a real one goes.
func IsStandIn(value string) bool { return standIn().MatchString(value) }

// IsDistinctive reports whether text that equals a secret must be a copy of it,
// and not a word such as "test" or "password".
func IsDistinctive(value string) bool {
	if len(value) < 6 || IsStandIn(value) {
		return false
	}
	if isMixed(value) {
		return true
	}
	return len(value) >= 8 && !HasWord([]string{strings.Join(Words(value), "")}, passwordWords+" "+secretWords)
}

// Traces returns the values by which an echo of a credential can be known: itself,
// unless it could as well be a word, and the password if it is Basic credentials.
func Traces(credential string) []string {
	credential = strings.Trim(credential, `" `)
	candidates := []string{credential}
	if password, ok := basicPassword(credential); ok {
		candidates = append(candidates, password)
	}
	return slices.DeleteFunc(candidates, func(value string) bool {
		return !IsDistinctive(value) && (len(value) < 4 || !isMixed(value)) || strings.Contains(value, "•")
	})
}

// LooksRandom reports whether a value could be a key, whatever it is called.
func LooksRandom(value string) bool {
	return len(value) >= minRandom && isMixed(value) && !strings.ContainsAny(value, " .")
}

// looksGenerated is LooksRandom for shorter keys, for those of letters alone, and
// for tokens, which may hold dots.
func looksGenerated(value string) bool {
	isPath := strings.Contains(value, "/") && strings.Contains(value, ".")
	if len(value) < minGenerated || isPath || strings.Contains(value, " ") {
		return false
	}
	capitals := 0
	for _, r := range value {
		if unicode.IsUpper(r) {
			capitals++
		}
	}
	// A name in camel case has few capitals, and a constant has nothing else.
	return isMixed(value) || capitals > len(value)/3 && value != strings.ToUpper(value)
}

func isMixed(value string) bool {
	return strings.ContainsFunc(value, unicode.IsDigit) && strings.ContainsFunc(value, unicode.IsLetter)
}

// isPaymentID reports whether a token stands for a card or a payment.
func isPaymentID(value string) bool {
	for prefix := range strings.SplitSeq(paymentPrefixes, " ") {
		if strings.HasPrefix(value, prefix) {
			return true
		}
	}
	return !strings.ContainsFunc(value, unicode.IsLetter) // a token in a card number's format
}

// isKeyParameter reports whether a member is one of the private numbers of a JSON Web Key.
func isKeyParameter(name, value string) bool {
	const shortest = 43 // 256 bits in Base64url
	switch name {
	case "d", "p", "q", "dp", "dq", "qi", "k":
		return len(value) >= shortest && wordEnd(value, 0) == len(value) && LooksRandom(value)
	}
	return false
}

// holdsNothing reports whether a value is empty, a flag, masked already, or only
// says where the real one comes from.
func holdsNothing(value string) bool {
	value = strings.TrimSpace(value)
	switch value {
	case "true", "false", "null", "{", "[", "|", "|-", ">", ">-":
		return true
	}
	if isEnvironmentReference(value) || strings.HasPrefix(value, "‹") {
		return true
	}
	from := 0
	for ref := range placeholder.All(value) {
		if strings.ContainsFunc(value[from:ref.Start], isLetterOrDigit) {
			return false
		}
		from = ref.End
	}
	rest := value[from:]
	beingTyped := strings.HasPrefix(rest, "{{") && !strings.Contains(rest, "}}")
	return beingTyped || strings.Trim(rest, "•*:-_.'\" ") == ""
}

// isEnvironmentReference holds for $NAME and ${name}, in a shell's quotes or not.
func isEnvironmentReference(value string) bool {
	name, found := strings.CutPrefix(strings.Trim(value, "'\"`"), "$")
	if !found || name == "" {
		return false
	}
	if name[0] == '{' || name[0] == '(' {
		return true
	}
	return strings.Contains(name, "_") && name == strings.ToUpper(name) && wordEnd(name, 0) == len(name)
}

func isLetterOrDigit(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// afterAuthScheme returns the offset after a word such as "Bearer", or 0.
func afterAuthScheme(value string) int {
	const schemes = "bearer basic token digest oauth dpop apikey key negotiate ntlm hmac ssws gcs klarna"
	scheme, rest, spaced := strings.Cut(value, " ")
	if len(scheme) > len("negotiate") || !HasWord([]string{strings.ToLower(scheme)}, schemes) {
		return afterUnknownScheme(scheme, rest, spaced)
	}
	return len(value) - len(strings.TrimLeft(rest, " "))
}

// afterUnknownScheme takes a first word for a scheme only if a credential follows.
func afterUnknownScheme(scheme, rest string, spaced bool) int {
	if spaced && !isMixed(scheme) && (looksGenerated(rest) || strings.HasPrefix(rest, "{{") || strings.HasPrefix(rest, "•")) {
		return len(scheme) + 1
	}
	return 0
}

// isSignatureList reports whether an Authorization header lists the parameters of
// a signature. Any credential among them is found by its own name.
func isSignatureList(value string) bool {
	lower := strings.ToLower(value)
	return strings.Contains(lower, " signature=") || strings.Contains(lower, ",signature=")
}

// byteAt returns text[i], or 0 beyond either end.
func byteAt(text string, i int) byte {
	if i < 0 || i >= len(text) {
		return 0
	}
	return text[i]
}

func isDigit(c byte) bool { return c-'0' < 10 }

func isWordByte(c byte) bool {
	return (c|0x20)-'a' < 26 || isDigit(c) || c == '_' || c == '-' || c == '.'
}

func wordEnd(text string, i int) int {
	for i < len(text) && isWordByte(text[i]) {
		i++
	}
	return i
}

// skip returns the offset of the first byte from i that is not in set.
func skip(text string, i int, set string) int {
	for i < len(text) && strings.IndexByte(set, text[i]) >= 0 {
		i++
	}
	return i
}

// until returns the offset of the first byte from i that is in set, or the end.
func until(text string, i int, set string) int {
	if at := strings.IndexAny(text[i:], set); at >= 0 {
		return i + at
	}
	return len(text)
}
