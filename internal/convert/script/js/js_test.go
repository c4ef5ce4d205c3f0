package js

import (
	"testing"
	"time"

	"sigpost/internal/convert/script/world"
)

// evaluate returns an expression's value as text.
func evaluate(t *testing.T, expression string) string {
	t.Helper()
	result := world.Watch(&world.World{
		Scripts: []world.Script{{Language: world.JavaScript, Source: "pm.variables.set('out', " + expression + ")"}},
		Request: world.Request{
			Method:  "POST",
			URL:     "{{host}}/v1/pay",
			Query:   world.SplitQuery("b=2&a=x%20y&flag"),
			Headers: []world.Field{{Name: "Content-Type", Value: "application/json"}},
			Body:    `{"n": 1}`,
		},
		Names:  map[world.Key]string{{Name: "out"}: "out", {Name: "host"}: "host"},
		Values: map[string]string{"host": "https://a.test:8443/api"},
		Time:   time.Date(2024, time.January, 2, 15, 4, 5, 6e6, time.UTC),
	}, Interpret)
	if result.Stop != nil {
		t.Errorf("%s: %v", expression, result.Stop)
	}
	return result.Set["out"]
}

func TestTheSandboxHasWhatSignersUse(t *testing.T) {
	const fox = "'The quick brown fox jumps over the lazy dog'"
	const foxMAC = "f7bc83f430538424b13298e6aa6fb143ef4d59a14946175997479dbc2d1a3cd8"
	for expression, want := range map[string]string{
		`JSON.stringify(xml2Json('<a k="v"><b>1 &amp; 2</b><b/></a>'))`:             `{"a":{"$":{"k":"v"},"b":["1 & 2",""]}}`,
		"pm.request.url.getPathWithQuery()":                                         "/v1/pay?b=2&a=x%20y&flag",
		"require('url').parse(pm.variables.replaceIn(request.url)).pathname":        "/api/v1/pay",
		"new URL(pm.variables.replaceIn(request.url)).searchParams.get('a')":        "x y",
		"request.headers['content-type'] + request.data + environment.host[0]":      `application/json{"n": 1}h`,
		"_.chain(pm.request.url.query.toObject()).keys().sortBy().join('').value()": "abflag",
		"require('moment')().utcOffset(8).add(1, 'minutes').format()":               "2024-01-02T23:05:05+08:00",
		"require('moment').utc().format('ddd, D MMM YY hh:mm:ss.SSS [Z] A')":        "Tue, 2 Jan 24 03:04:05.006 Z PM",
		"Buffer.from('é').toString('base64') + atob('YQ==') + btoa('a')":            "w6k=aYQ==",
		"CryptoJS.enc.Hex.parse('ff').concat(CryptoJS.enc.Utf8.parse('a')) + ''":    "ff61",

		"CryptoJS.HmacSHA256(" + fox + ", 'key')":                                                           foxMAC,
		"require('crypto').createHmac('sha256', 'key').update(" + fox + ").digest('hex')":                   foxMAC,
		"new KJUR.crypto.Mac({alg: 'HmacSHA256', pass: {utf8: 'key'}}).doFinalString(" + fox + ")":          foxMAC,
		"(h => (h.start('sha256', 'key'), h.update(" + fox + ").digest().toHex()))(forge.hmac.create())":    foxMAC,
		"Buffer.from(await crypto.subtle.digest('SHA-1', new TextEncoder().encode('abc'))).toString('hex')": "a9993e364706816aba3e25717850c26c9cd0d89d",
	} {
		if got := evaluate(t, expression); got != want {
			t.Errorf("%s: got %q, want %q", expression, got, want)
		}
	}
}
