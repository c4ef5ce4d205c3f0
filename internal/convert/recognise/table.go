package recognise

import (
	"regexp"
	"strings"
	"sync"
)

// vendor is how one built-in scheme shows in other tools' files.
type vendor struct {
	scheme string
	// signatures are the headers that may carry the signature.
	signatures []string
	// telling headers, beside a signature, identify the scheme without a script.
	telling []string
	// address identifies the scheme by a request's URL alone.
	address *regexp.Regexp
	// stale are the other headers that the scheme writes itself.
	stale  []string
	inputs []input
	quirks []quirk
	// keyInPath finds an API key in a URL, as its first group.
	keyInPath *regexp.Regexp
}

// input is a variable of a scheme.
type input struct {
	name   string
	secret bool
	// carrier is where a request states it: a header's name, or a constant below.
	carrier string
	// names matches what people call it, in lower case without punctuation.
	names *regexp.Regexp
}

const (
	inQuery    = "?apikey"
	inBearer   = "bearer token"
	inUsername = "basic user name"
	inPassword = "basic password"
	inKeyID    = "keyid of Signature"
	hmacKey    = "secret" // the input that keys the HMAC, in every scheme
)

// quirk is a variation that a header gives away.
type quirk struct{ header, option, value string }

var vendors = sync.OnceValue(func() []vendor {
	list, re := strings.Fields, regexp.MustCompile
	secret := input{hmacKey, true, "", re(`secret(key)?$|sharedkey$|hmackey$|signingkey$`)}
	apiKey := func(carrier string) input {
		return input{"api_key", true, carrier, re(`apikey$|accesskey$|^key$`)}
	}
	merchant := func(carrier string) input {
		return input{"merchant_id", false, carrier, re(`merchant(id|identifier|guid)?$|^mid$`)}
	}
	cybersource := []input{merchant("v-c-merchant-id"), {"key_id", false, inKeyID, re(`keyid$|merchantkey$|apikey$|^key$|^kid$`)}, secret}
	return []vendor{{
		scheme: "visa-xpay", signatures: list("x-pay-token"), telling: list("x-pay-token"),
		inputs: []input{apiKey(inQuery), secret},
	}, {
		scheme: "cybersource", signatures: list("signature"),
		telling: list("v-c-merchant-id"), address: re(`^https://api(test)?\.(cybersource|visaacceptance)\.com(/|$)`),
		stale: list("date v-c-date digest host v-c-merchant-id"), inputs: cybersource,
	}, {
		scheme: "tokenpay", signatures: list("x-tokenpay-signature"),
		telling: list("x-tokenpay-timestamp"), stale: list("x-tokenpay-timestamp authorization"),
		inputs: []input{apiKey(inBearer), secret},
	}, {
		scheme: "worldpay-tms", signatures: list("signature"),
		telling: list("apimerchantidentifier nonce"), stale: list("timestamp nonce apimerchantidentifier"),
		inputs: []input{merchant("apiMerchantIdentifier"), secret},
	}, {
		scheme: "ixopay", signatures: list("x-signature"),
		address: re(`^https://gateway\.ixopay\.com/api/v3/`), stale: list("date x-date authorization"),
		inputs: []input{
			{"username", false, inUsername, re(`user(name)?$`)}, {"password", true, inPassword, re(`password$|pass$`)}, secret,
		},
		keyInPath: re(`/(?:transaction|status|schedule|options)/([^/?{}]+)/`),
	}, {
		scheme: "fiserv", signatures: list("authorization message-signature"),
		telling: list("client-request-id api-key timestamp"), stale: list("client-request-id api-key timestamp auth-token-type"),
		inputs: []input{apiKey("Api-Key"), secret},
		quirks: []quirk{{header: "message-signature", option: "signature_header", value: "Message-Signature"}},
	}, {
		scheme: "rapyd", signatures: list("signature"),
		telling: list("access_key salt"), stale: list("access_key salt timestamp"),
		inputs: []input{apiKey("access_key"), secret},
	}, {
		scheme: "paytrail", signatures: list("signature"),
		telling: list("checkout-account checkout-nonce"),
		stale:   list("checkout-account checkout-algorithm checkout-method checkout-nonce checkout-timestamp"),
		inputs:  []input{{"merchant_id", false, "checkout-account", re(`merchant(id)?$|account(id)?$`)}, secret},
	}}
})
