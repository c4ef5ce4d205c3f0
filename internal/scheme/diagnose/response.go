package diagnose

import (
	"errors"
	"net/http"
	"slices"
	"strings"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/text/weburl"
)

// ExplainRefusal returns what the scheme file says a vendor's error means, or "".
// An entry that names a code wins over one that names only a status.
func ExplainRefusal(scheme *eval.Scheme, status int, body string) string {
	const searched = 64 << 10
	body = body[:min(len(body), searched)]
	general := ""
	for _, refusal := range scheme.Definition().Refusals {
		if refusal.Status != 0 && refusal.Status != status {
			continue
		}
		// In a success, the digits of a code are more likely an amount or an id.
		i := slices.IndexFunc(refusal.Codes, func(code string) bool { return hasWord(body, code) })
		if i >= 0 && (refusal.Status != 0 || status >= http.StatusBadRequest) {
			return refusal.Codes[i] + ": " + refusal.Meaning
		}
		if len(refusal.Codes) == 0 && general == "" {
			general = refusal.Meaning
		}
	}
	return general
}

func hasWord(text, word string) bool {
	inWord := func(at int) bool {
		return at >= 0 && at < len(text) && weburl.Unreserved(text[at]) && text[at] != '.' && text[at] != '~'
	}
	for at := 0; word != ""; at++ {
		i := strings.Index(text[at:], word)
		if i < 0 {
			break
		}
		if at += i; !inWord(at-1) && !inWord(at+len(word)) {
			return true
		}
	}
	return false
}

// ResponseCheck is the outcome of [CheckResponse]. It prints as its own words.
type ResponseCheck string

// The outcomes of [CheckResponse]. Vendors do not say for sure what the signature
// of a response covers, so a mismatch is no proof of a forgery.
const (
	NotChecked  ResponseCheck = "" // there is no signature, or no key to check it with
	Verified    ResponseCheck = "verified"
	NotVerified ResponseCheck = "could not be verified"
)

// CheckResponse checks the signature on the response to in.Request, over the
// request's method and URL and the response's headers and body.
func CheckResponse(in Input, headers []eval.Header, body string) ResponseCheck {
	if !in.Scheme.Definition().SignedResponses {
		return NotChecked
	}
	in.Request.Headers = headers
	in.Request.Body = eval.Plain(body)
	in.Params.Response = true
	in.Scheme = in.Scheme.Side(in.Request, in.Params)
	attempts, err := verifyAll(in)
	_, lacksKey := errors.AsType[*eval.MissingError](err)
	switch {
	case lacksKey:
		return NotChecked
	case err != nil:
		return NotVerified
	case attempts[0].onlyEncrypted, attempts[0].has(eval.FaultUnsigned):
		return NotChecked
	case attempts[0].authentic():
		return Verified
	}
	return NotVerified
}
