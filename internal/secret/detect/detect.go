// Package detect recognises credentials that nobody declared, by their names and
// by the shapes of their values.
//
// It answers two questions from one vocabulary. The IsSecret functions say what
// belongs in the store of secrets; they are cautious, because a yes changes the
// user's files. [InField] and [Find] say what to hide from an audience or a log;
// they lean towards hiding, but leave signatures, payment ids and idempotency
// keys alone.
package detect

import "strings"

// Place is where a named value stands. A name means more in some places: a
// header called Authorization holds a credential, and a member of a payment
// called authorization holds an id.
type Place int

// The places.
const (
	// Member is a member of a body, or a parameter of a query.
	Member Place = iota
	Header
	// Variable is a value that the user named, such as an input of a scheme.
	Variable
)

// Range is the offsets of the first byte of a credential and of the byte after it.
type Range = [2]int

// IsSecretSetting reports whether the value of a variable, header or parameter
// belongs in the store of secrets.
func IsSecretSetting(name, value string) bool {
	words := Words(name)
	if endsIn(words, "key token auth") && !isPublic(words) && len(value) >= minRandom && isMixed(value) {
		return true
	}
	return isSecretName(words) && value != "true" && value != "false" || startsWithCredential(value)
}

// IsSecretMember is stricter than [IsSecretSetting], because in a body a token or
// a key is often payment data.
func IsSecretMember(name, value string) bool {
	if isIssuedKey(value) {
		return true
	}
	if !mayNameCredential(name) {
		return false
	}
	words := Words(name)
	if !isSecretName(words) || IsStandIn(value) {
		return false
	}
	return HasWord(words, passwordWords+" apikey sharedkey") ||
		len(words) > 1 && HasWord(words, "api access refresh transaction shared hmac signing private")
}

// IsCredential reports whether any of a named value should be hidden, by [InField].
func IsCredential(place Place, name, value string) bool { return len(InField(place, name, value)) > 0 }

// InField returns the parts of a named value that its name gives away as
// credentials. It does not look inside the value for more, as [Find] does.
func InField(place Place, name, value string) []Range {
	if isKeyParameter(name, value) {
		return []Range{{0, len(value)}}
	}
	if !mayNameCredential(name) {
		return nil
	}
	words := Words(name)
	if endsIn(words, "cookie cookies") && strings.Contains(value, "=") {
		return inCookies(value, HasWord(words, "set"))
	}
	start := 0
	if endsIn(words, "authorization auth token") {
		if isSignatureList(value) {
			return nil
		}
		start = afterAuthScheme(value)
	}
	credential := value[start:]
	if holdsNothing(credential) {
		return nil
	}
	switch evidenceOf(place, words) {
	case none:
		return nil
	case weak:
		if start == 0 && (!looksGenerated(credential) || isPaymentID(credential)) {
			return nil
		}
	case fair:
		if len(credential) < minToken || isPaymentID(credential) {
			return nil
		}
	}
	return []Range{{start, len(value)}}
}

// inCookies returns the value of each cookie, since any may be a session's.
func inCookies(header string, onlyFirst bool) []Range {
	var found []Range
	at := 0
	for cookie := range strings.SplitSeq(header, ";") {
		name, value, _ := strings.Cut(cookie, "=")
		if !holdsNothing(value) {
			found = append(found, Range{at + len(name) + 1, at + len(cookie)})
		}
		if onlyFirst {
			break // the rest are attributes
		}
		at += len(cookie) + 1
	}
	return found
}

// Find returns the credentials in any text, such as a raw HTTP message, a URL, or
// a JSON, form, XML or multipart body. The text may be a piece cut from a longer
// one. The ranges may overlap, and are in no order.
func Find(text string) []Range {
	found := findShapes(text)
	for pair := range Pairs(text) {
		value := text[pair.Start:pair.End]
		place := Member
		if pair.Syntax == Line {
			place = Header
		}
		for _, part := range InField(place, pair.Name, value) {
			if !pair.Syntax.mayBeProse() || !isProse(pair, value, part) {
				found = append(found, Range{pair.Start + part[0], pair.Start + part[1]})
			}
		}
	}
	return found
}

// isProse reports whether what follows a name and a colon is a sentence or code,
// as in "secret: it is not set", and not a value.
func isProse(pair Pair, value string, part Range) bool {
	credential := value[part[0]:part[1]]
	switch {
	case pair.Syntax == Inline:
		return !IsDistinctive(credential) || !isMixed(credential) || isCode(credential)
	case part[0] > 0:
		return false // after an auth scheme or a cookie's name
	}
	return strings.Contains(credential, " ") || isCode(credential)
}

func isCode(text string) bool {
	return strings.HasSuffix(text, ",") || strings.HasSuffix(text, ");") || strings.Contains(text, `("`)
}
