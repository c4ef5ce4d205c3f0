package script

import (
	"strings"
	"testing"
)

func TestAKeptScriptLosesItsSecretsAndNothingElse(t *testing.T) {
	const source = `var apiSecret = 'PLANTED one';
// const password = "PLANTED two"
sign(CryptoJS.HmacSHA256(text + "&key=PLANTED9f86d081884c7d65", 'PLANTED three'));
pm.environment.set("client_secret", "PLANTED four"); // was PLANTED0a1b2c3d4e5f6071
pm.request.headers.add({key: 'X-Hub-Signature-256', value: 'AWS4-HMAC-SHA256 ' + pm.environment.get("api_secret")});`
	kept := WithoutSecrets(source, JavaScript)
	lastLine := source[strings.LastIndexByte(source, '\n'):]
	if strings.Contains(kept, "PLANTED") || !strings.HasSuffix(kept, lastLine) {
		t.Errorf("got:\n%s", kept)
	}
}

func FuzzLiterals(f *testing.F) {
	f.Add("var k = CryptoJS.enc.Hex.parse('00'); set('a', `b`); HmacSHA1(f(a), \"c\")")
	f.Fuzz(func(t *testing.T, source string) {
		for _, language := range []Language{JavaScript, Groovy} {
			from := 0
			for _, l := range Literals(source, language) {
				if l.Start < from || l.End > len(source) {
					t.Fatalf("%+v is out of place", l)
				}
				from = l.End
			}
			WithoutSecrets(source, language)
		}
	})
}
