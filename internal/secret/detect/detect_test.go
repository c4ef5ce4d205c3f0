package detect

import (
	"slices"
	"strings"
	"testing"
)

// marked puts « and » round each stretch of text that Find picks.
func marked(text string) string {
	hidden := make([]bool, len(text)+1)
	for _, hit := range Find(text) {
		for i := hit[0]; i < hit[1]; i++ {
			hidden[i] = true
		}
	}
	var b strings.Builder
	for i := range len(text) {
		if hidden[i] && (i == 0 || !hidden[i-1]) {
			b.WriteString("«")
		}
		b.WriteByte(text[i])
		if hidden[i] && !hidden[i+1] {
			b.WriteString("»")
		}
	}
	return b.String()
}

var credentials = []string{
	// Headers and cookies.
	"GET / HTTP/1.1\r\nAuthorization: Bearer «abc»\r\nx-api-key:«k1»\r\nAccept: */*",
	"Proxy-Authorization: Basic «dTpw»",
	"Authorization: «9f8e7d6c»",
	"Authorization: Zoho-oauthtoken «1000.41d9f2cfbd1b7a8f9e31»",
	`Authorization: OAuth «oauth_token="370773112-GmHxMAg", oauth_signature="tnnArxj0"»`,
	"-X-MBX-APIKEY: «old»\n+Ocp-Apim-Subscription-Key: «new»",
	"< X-Amz-Security-Token: «FwoGZXIvYXdz»",
	"Cookie: a=«1»; session=«s3ss10n»",
	"Set-Cookie: sid=«abc==»; Path=/; Expires=Wed, 21 Oct 2026 07:28:00 GMT",
	`{"Set-Cookie":["a=«b»; Secure","c=«d»"]}`,
	`curl -H 'X-Api-Key: «k1»' -u me:«pw» -d 'password=«p4ss»' https://x.example`,
	// URLs and forms.
	"https://me:«p@ss»@x.example/a?id=7&api_key=«k1»&x=1",
	"https://«0123456789abcdef0123»@x.example/",
	"/cb#access_token=«abc»&token_type=bearer",
	"/a?next=/b?token=«abcd1234»&key=«AB12cd34EF56gh78ij»",
	"grant_type=password&username=me&password=«a;b,c»&user%5Bpin%5D=«1234»",
	"Server=db;User Id=me;Pwd=«p4ss»;Timeout=3",
	"PSWD=«test»&UMkey=«4EoZ5U2Q55j976W7»&profile_key=«YvKeIAgSxoTbXNcdQpLm»&TOKEN=EC%2d42721413K",
	// JSON.
	`{"access_token":"«a\"b»","token_type":"Bearer","expires_in":3600,"refreshToken" : "«r»"}`,
	`{"user":{"newPassword":"«correct horse»","pin":«1234»},"API Key":"«k»","api_keys":["«a»", "«b»"]}`,
	`{"token":"«9c1185a5-c5e9»","page_access_token":"«x»","dbpassword":"«y»","next_password":"«z»"}`,
	`{"body":"{\"client_secret\":\"«s»\",\"id\":\"7\"}"}`,
	`[{"name":"password","value":"«p»"},{"name":"city","value":"Oslo"}]`,
	`{"kty":"EC","x":"f83OJ3D2xF1Bg8vub9tLe1gHMzV76e8Tus9uPHvRVEU","d":"«0123456789abcdefghijABCDEFGHIJ0123456789abc»"}`,
	"{\"password\": \"«still being typ»\n}",
	// XML and multipart.
	`<wsse:Password Type="a#PasswordText">«p w»</wsse:Password><wsse:Nonce>abc</wsse:Nonce>`,
	"<transactionKey>\n  «k»\n</transactionKey><secret><![CDATA[«a<b»]]></secret>",
	`<login user="me" password='«p»'/><property name="apiKey" value="«k»"/>`,
	"--b\r\nContent-Disposition: form-data; name=\"password\"\r\n\r\n«p w»\r\n--b\r\n" +
		"Content-Disposition: form-data; name=\"city\"\r\n\r\nOslo\r\n--b--",
	// Programs and sentences.
	`request.Header.Set("X-Api-Key", "«k1»")`,
	"refused api_key: «k1k2k3k4».",
	"| X-Api-Key | `«k»` | `/a?password=«p»` |",
	// Shapes.
	"Invalid key «sk_test_" + "0000marker0000». Try again",
	`{"data":"«eyJhbGciOiJub25lIn0.eyJzdWIiOiIxIn0.c2ln»"}`,
	"sent Bearer «abcDEF123456789» and Basic «bWU6cGFzcw==» too",
	"-----BEGIN RSA PRIVATE" + " KEY-----\n«AAAA\nBBBB»\n-----END RSA PRIVATE KEY-----",
}

var harmless = []string{
	"Idempotency-Key: 0b0f3a52-6f0c-4c1e-9d55-1f6b1d7c2a10\nX-Signature: nL+8FBKWx4/pahYScKs/dRYPBEWjiBalRaWKHGtxLpEL",
	"x-pay-token: xv2:1772625600:5f4dcc3b5aa765d61d8327deb882cf99\nAuth-Token-Type: HMAC",
	"Access-Control-Allow-Credentials: true\nWWW-Authenticate: Bearer realm=\"api\", error=\"invalid_token\"",
	"Authorization: AWS4-HMAC-SHA256 SignedHeaders=host, Signature=5fa00fa31553b73ebf1942676e86291e",
	`{"id":"pay_3Nq8x2LkdIwHu7ix0","token":"tok_1N3T00LkdIwHu7ixt44h1F8k","payment_token":"8f2a9c4e1b7d3f60aa"}`,
	`{"token":"9445123456780123","authorization":"831000","authorization_code":"A1B2C3","fee_bearer":"merchant"}`,
	`{"next_page_token":"CiAKGjBpNDd2Nmp2","public_key":"pk_test_51Nq8x2LkdIwHu7ix","key":"photos/2026/img1.jpg"}`,
	`{"storedCredential":"first","password_changed_at":"2026-01-01","has_password":true,"secret":null,"shipping":"2day"}`,
	`{"required":["password","email"],"password":"","client_secret":"{{secret}}","pin":"{{pi`,
	`{"encData":"eyJhbGciOiJSU0EifQ.a2V5.aXY.ZGF0YQ.dGFn","jws":"eyJhbGciOiJFUzI1NiJ9..c2ln"}`,
	"Authorization: Bearer {{token}}\nX-Api-Key: ••••••\nX-Secret: $SIGPOST_VAR_SECRET\nCookie: a={{b}}",
	"secret: it is not set\nType <password> to go on. Basic auth needs a Bearer credential.",
	"https://me@x.example:8443/a@b",
	"-----BEGIN PUBLIC KEY-----\nAAAA\n-----END PUBLIC KEY-----",
}

var unmark = strings.NewReplacer("«", "", "»", "")

func TestFind(t *testing.T) {
	for _, want := range slices.Concat(credentials, harmless) {
		if got := marked(unmark.Replace(want)); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestANameMeansMoreInSomePlaces(t *testing.T) {
	for name, want := range map[string][3]bool{
		"password":        {Member: true, Header: true, Variable: true},
		"authorization":   {Header: true, Variable: true},
		"key_id":          {Variable: true},
		"idempotency_key": {},
		"card_token":      {},
	} {
		for place, hidden := range want {
			if IsCredential(Place(place), name, "abc123") != hidden {
				t.Errorf("%s in place %d: want %v", name, place, hidden)
			}
		}
	}
}

func TestEveryWordPassesTheQuickTest(t *testing.T) {
	for _, word := range strings.Fields(passwordWords + " " + secretWords + " " + runTogether) {
		if !mayNameCredential(word) || !mayNameCredential(strings.ToUpper(word)) {
			t.Errorf("%s is ruled out", word)
		}
	}
}

func FuzzFind(f *testing.F) {
	for _, text := range slices.Concat(credentials, harmless) {
		f.Add(unmark.Replace(text))
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, hit := range Find(text) {
			if hit[0] < 0 || hit[0] >= hit[1] || hit[1] > len(text) {
				t.Errorf("%v is no range of %q", hit, text)
			}
		}
	})
}

// BenchmarkFind reads a megabyte of payments, and of each text that could make
// the reader go back over what it has read.
func BenchmarkFind(b *testing.B) {
	for name, unit := range map[string]string{
		"payments": `{"id":"pay_0000001","amount":1000,"currency":"EUR","description":"Two coffees"},`,
		"assigned": "key=",
		"cdata":    "<key><![CDATA[",
		"lines":    "key: ",
		"urls":     "a://",
		"curl":     "-u '",
	} {
		text := strings.Repeat(unit, 1<<20/len(unit))
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				Find(text)
			}
		})
	}
}
