package detect

import (
	"encoding/base64"
	"strings"
)

// keyPrefixes start the keys that services issue. After them come at least as
// many bytes as given.
var keyPrefixes = [...]struct {
	prefix string
	least  int
}{
	{"sk_live_", 6}, {"sk_test_", 6}, {"rk_live_", 6}, {"rk_test_", 6}, {"whsec_", 6}, // Stripe
	{"tp_live_", 6}, {"tp_test_", 6}, // TokenPay
	{"sk_", 24}, {"sk-", 32}, // Checkout.com and many others
	{"sq0atp-", 20}, {"sq0csp-", 20}, // Square
	{"A21AA", 60},                  // PayPal
	{"shpat_", 20}, {"shpss_", 20}, // Shopify
	{"AIza", 35}, {"ya29.", 20}, // Google
	{"ghp_", 30}, {"gho_", 30}, {"ghs_", 30}, {"github_pat_", 30}, {"glpat-", 20},
	{"xoxb-", 20}, {"xoxp-", 20}, // Slack
}

// isIssuedKey reports whether all of a value is a key with a well-known prefix.
func isIssuedKey(value string) bool {
	for _, known := range keyPrefixes {
		if len(value) >= len(known.prefix)+known.least && value[0] == known.prefix[0] && strings.HasPrefix(value, known.prefix) {
			return wordEnd(value, 0) == len(value)
		}
	}
	return false
}

// isJWT holds for three parts only. Five are ciphertext, and with an empty middle
// one it is a detached signature.
func isJWT(word string) bool {
	return strings.HasPrefix(word, "eyJ") && strings.Count(word, ".") == 2 && !strings.Contains(word, "..")
}

func startsWithCredential(value string) bool {
	end := wordEnd(value, 0)
	if _, found := afterWord(value, value[:end], end); found {
		return true
	}
	return isIssuedKey(value[:end]) || isJWT(value)
}

// findShapes returns what is a credential under any name, or none.
func findShapes(text string) []Range {
	var found []Range
	for start := 0; start < len(text); {
		end := wordEnd(text, start)
		if end == start {
			start++
			continue
		}
		word := strings.TrimRight(text[start:end], ".")
		if len(word) >= 12 && (isIssuedKey(word) || isJWT(word)) {
			found = append(found, Range{start, start + len(word)})
		} else if hit, ok := afterWord(text, word, end); ok {
			found = append(found, hit)
			end = hit[1]
		}
		start = end
	}
	return found
}

// afterWord reads the credential that a word ending at the given offset announces.
func afterWord(text, word string, end int) (Range, bool) {
	if strings.HasPrefix(text[end:], "://") {
		return userInfo(text, end+len("://"))
	}
	if byteAt(text, end) != ' ' {
		return Range{}, false
	}
	switch word {
	case "Bearer", "bearer":
		hit := tokenAt(text, end+1)
		token := text[hit[0]:hit[1]]
		return hit, len(token) >= 12 && (isMixed(token) || token[1:] != strings.ToLower(token[1:]))
	case "Basic", "basic":
		hit := tokenAt(text, end+1)
		_, ok := basicPassword(text[hit[0]:hit[1]])
		return hit, ok
	case "-----BEGIN":
		return privateKey(text, end)
	case "-u", "--user":
		return curlUser(text, end+1)
	}
	return Range{}, false
}

func tokenAt(text string, start int) Range {
	end := start
	for end < len(text) && (isWordByte(text[end]) || strings.IndexByte("~+/=", text[end]) >= 0) {
		end++
	}
	return Range{start, end}
}

// basicPassword returns the secret half of encoded Basic credentials: the
// password, or the user name if it stands alone.
func basicPassword(encoded string) (string, bool) {
	pair, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(encoded, "="))
	if err != nil || len(pair) < 3 || strings.ContainsFunc(string(pair), func(r rune) bool { return r < ' ' || r == '\ufffd' }) {
		return "", false
	}
	user, password, found := strings.Cut(string(pair), ":")
	if password == "" {
		return user, found
	}
	return password, true
}

// userInfo reads the password of a URL whose authority starts at the given offset.
func userInfo(text string, start int) (Range, bool) {
	authority := text[start:until(text, start, "/?# \t\r\n\"<>\\")]
	at := strings.LastIndexByte(authority, '@')
	if at < 0 {
		return Range{}, false
	}
	return secretHalf(authority[:at], start)
}

func curlUser(text string, start int) (Range, bool) {
	stop := " \t\r\n"
	if quote := byteAt(text, start); quote == '\'' || quote == '"' {
		stop = string(quote) + "\r\n"
		start++
	}
	pair := text[start:until(text, start, stop)]
	if !strings.Contains(pair, ":") {
		return Range{}, false
	}
	return secretHalf(pair, start)
}

// secretHalf picks from "user:password", which stands at the given offset.
func secretHalf(pair string, offset int) (Range, bool) {
	user, password, _ := strings.Cut(pair, ":")
	if password == "" {
		return Range{offset, offset + len(user)}, len(user) >= minRandom && !holdsNothing(user)
	}
	return Range{offset + len(user) + 1, offset + len(pair)}, !holdsNothing(password)
}

// privateKey reads what is between a PEM block's markers, or up to the end of the text.
func privateKey(text string, from int) (Range, bool) {
	const opening = "PRIVATE KEY-----"
	at := strings.Index(text[from:min(len(text), from+len(" ENCRYPTED ")+len(opening))], opening)
	if at < 0 {
		return Range{}, false
	}
	start := skip(text, from+at+len(opening), "\r\n")
	content, _, _ := strings.Cut(text[start:], "-----END")
	content = strings.TrimRight(content[:until(content, 0, `"'<`)], " \r\n")
	return Range{start, start + len(content)}, !holdsNothing(content)
}
