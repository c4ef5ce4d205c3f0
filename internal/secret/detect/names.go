package detect

import (
	"slices"
	"strings"
	"unicode"
)

// The words that make a name a credential's, each list parted by spaces.
const (
	passwordWords = "secret secrets password passwd pwd pswd passphrase secretkey sharedsecret clientsecret apisecret" +
		" privatekey"
	secretWords = "pass apikey accesskey sharedkey accesstoken authtoken apitoken jwt bearer authorization cookie" +
		" credential credentials creds"
	// runTogether end a name that is written with no breaks, such as "dbpassword".
	runTogether = "password passwd secret apikey accesskey secretkey privatekey sharedkey accesstoken refreshtoken" +
		" authtoken apitoken idtoken sessiontoken transactionkey securekey jsessionid phpsessid"
	keyOwners = "api access private shared signing signature sign hmac auth subscription app application client" +
		" merchant consumer encryption license master transaction functions"
	tokenOwners = "access auth api refresh bearer session id security private oauth user admin app client login"
	// aboutSecrets end a name that describes a secret and does not hold one.
	aboutSecrets = "id url uri path name type endpoint length expiry expires policy hint question file header mode" +
		" enabled required at in date time count status version format method algorithm label title description" +
		" message error prefix last arn ttl expiration"
	publicWords = "public publishable idempotency idempotence idempotent page next cursor"
	// dataOwners come before a key or token that stands for data and opens nothing.
	dataOwners = "pay payment card source network instrument customer shopper bank billing checkout order recurring" +
		" continuation pagination sync sort partition cache routing lookup object primary foreign request correlation"
)

// evidence is how much a name says that its value is a credential.
type evidence int

const (
	none evidence = iota
	// weak needs a value that looks generated.
	weak
	// fair needs only a value that is not known as something else.
	fair
	strong
)

// Words splits a name in any style into lower-case words, without its digits.
func Words(name string) []string {
	var spaced []rune
	runes := []rune(name)
	for i, r := range runes {
		if i > 0 && unicode.IsUpper(r) {
			lowerFollows := i+1 < len(runes) && unicode.IsLower(runes[i+1])
			if unicode.IsLower(runes[i-1]) || lowerFollows {
				spaced = append(spaced, ' ')
			}
		}
		spaced = append(spaced, unicode.ToLower(r))
	}
	return strings.FieldsFunc(string(spaced), func(r rune) bool { return !unicode.IsLetter(r) })
}

// HasWord reports whether one of words is in a list that is parted by spaces.
func HasWord(words []string, list string) bool {
	for listed := range strings.SplitSeq(list, " ") {
		if slices.Contains(words, listed) {
			return true
		}
	}
	return false
}

func endsIn(words []string, list string) bool {
	return len(words) > 0 && HasWord(words[len(words)-1:], list)
}

// IsSecretName reports whether a variable, header or parameter is named for a credential.
func IsSecretName(name string) bool { return isSecretName(Words(name)) }

func isSecretName(words []string) bool {
	if endsIn(words, aboutSecrets) || isPublic(words) {
		return false
	}
	return hasOwner(words) || HasWord(words, passwordWords) || endsIn(words, secretWords) || isBareToken(words)
}

func isBareToken(words []string) bool { return len(words) == 1 && words[0] == "token" }

// isPublic holds for "public_key" and "next_token", but not for "page_access_token".
func isPublic(words []string) bool {
	return HasWord(words, publicWords) && !HasWord(words, "access refresh")
}

// hasOwner reports whether a name has a pair of words such as "api key".
func hasOwner(words []string) bool {
	for i := 1; i < len(words); i++ {
		switch words[i] {
		case "key", "keys":
			if endsIn(words[:i], keyOwners) {
				return true
			}
		case "token", "tokens":
			if endsIn(words[:i], tokenOwners) {
				return true
			}
		}
	}
	return false
}

func evidenceOf(place Place, words []string) evidence {
	if len(words) == 0 || isPublic(words) && !endsIn(words, passwordWords) {
		return none
	}
	last := len(words) - 1
	switch {
	case endsIn(words, "key token") && endsIn(words[:last], dataOwners):
		return none
	case place == Variable && HasWord(words, "key") && endsIn(words, "key id"):
		return strong // a key's id opens nothing, but it names the presenter's account
	case endsIn(words, aboutSecrets):
		return none
	case hasOwner(words), HasWord(words, passwordWords), endsIn(words, "passwords passcode pin otp pw cryptogram cavv"):
		return strong
	case endsRunTogether(words[last]), last == 0 && words[0] == "pass":
		return strong
	case place != Member && endsIn(words, secretWords):
		return strong
	case endsIn(words, "code") && endsIn(words[:last], "access"), endsIn(words, "token"):
		return fair
	case endsIn(words, secretWords+" auth assertion verifier"), strings.HasSuffix(words[last], "key"):
		return weak
	}
	return none
}

func endsRunTogether(word string) bool {
	for ending := range strings.SplitSeq(runTogether, " ") {
		if strings.HasSuffix(word, ending) {
			return true
		}
	}
	return false
}

// mayNameCredential rules out most names without splitting them, which keeps a
// search of a large body quick. Every word that is evidence holds one of its stems.
func mayNameCredential(name string) bool {
	for i := 0; i+1 < len(name); i++ {
		first := name[i] | 0x20
		second := name[i+1] | 0x20
		if first == 'p' && second == 'w' {
			return true
		}
		switch string([]byte{first, second, byteAt(name, i+2) | 0x20}) {
		case "key", "tok", "sec", "pas", "aut", "coo", "cre", "jwt", "bea", "pin", "otp", "ses", "ass", "ifi",
			"psw", "cry", "cav", "acc":
			return true
		}
	}
	return false
}
