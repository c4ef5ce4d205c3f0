//go:build unix

package e2e

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/go-jose/go-jose/v4"

	"sigpost/internal/dev/terminal"
	"sigpost/internal/scheme/builtin"
)

// markedLogins are the secrets of OAuth 2 and of the jar.
var markedLogins = map[string]string{
	"client secret": "Ce7mQv2xKj9TbW4zRn6YhP",
	"password":      "Pu3kWz8qNf5XdL1vGt7JcB",
	"access token":  "Ay6rHb1wZs4MkV9cQx2FnD",
	"refresh token": "Rf9tLc5yBg3VpX8mWd1KzS",
	"cookie":        "Ck4nJx7sDq2HwF6bYv8TmG",
}

// loginTrial is a collection that logs in, keeps cookies and encrypts, and a
// gateway that repeats every secret that it is given, inside what it encrypts.
type loginTrial struct {
	*leakTrial
	// secrets adds the lines of a private key to markedLogins.
	secrets   []string
	encrypter jose.Encrypter
}

func newLoginTrial(t *testing.T) *loginTrial {
	t.Helper()
	u := newUser(t)
	u.window = terminal.Options{Width: 160, Height: 60}
	l := &loginTrial{leakTrial: &leakTrial{}, secrets: slices.Collect(maps.Values(markedLogins))}
	// No sample key will do for ours, since a worksheet shows those on purpose.
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	u.must(err)
	ours := string(pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: x509.MarshalPKCS1PrivateKey(key)}))
	theirs, _ := builtin.SampleKey("server")
	_, certificate, _ := strings.Cut(theirs, "-----END PRIVATE KEY-----\n")
	l.encrypter, err = jose.NewEncrypter(jose.A128GCM, jose.Recipient{Algorithm: jose.RSA_OAEP_256, Key: key.Public(), KeyID: "key-1"}, nil)
	u.must(err)
	// The first lines of a private key are its public half.
	_, private, _ := strings.Cut(ours, "PRIVATE KEY-----\n")
	lines := strings.Fields(private)
	l.secrets = append(l.secrets, lines[10], lines[15], lines[20])

	l.server = u.serve(l.answer).collection(`cookies: true
signing: visa-mle
variables: {api_key: shop-key, key_id: key-1, server_cert: ` + strconv.Quote(certificate) + `}
auth:
  {type: oauth2, grant: password, token_url: "{{base_url}}/token", client_id: shop, client_secret: "{{client_secret}}",
   username: till, password: "{{password}}"}`)
	u.sealSecrets(map[string]string{
		"e2e00001/test/client_secret":  markedLogins["client secret"],
		"e2e00001/test/password":       markedLogins["password"],
		"e2e00001/test/secret":         markedSecrets["stored"],
		"e2e00001/test/private_key":    ours,
		"e2e00001//%7b%7blogins%7d%7d": "the key of the jar",
	})
	const payment = `method: POST
body: '{"card":{"number":"` + markedCard + `","cvv":"` + markedCode + `"}}'
`
	u.write("a-pay.yaml", "name: Pay\nurl: '{{base_url}}/pay'\n"+payment)
	u.write("b-refused.yaml", "name: Refused\nurl: '{{base_url}}/refuse'\nexpect: [{body: {equals: never}}]\n"+payment)
	u.write("c-no-token.yaml", "name: No token\nurl: '{{base_url}}/pay'\nauth:\n"+
		"  {type: oauth2, token_url: '{{base_url}}/token?refuse', client_id: shop, client_secret: '{{client_secret}}'}\n")
	l.given = contentsBelow(u.dir)
	return l
}

func (l *loginTrial) answer(w http.ResponseWriter, r *http.Request) {
	request := l.next()
	w.Header().Set("Content-Type", "application/json")
	switch r.RequestURI {
	case "/token":
		_, _ = fmt.Fprintf(w, `{"access_token":%q,"refresh_token":%q}`, markedLogins["access token"], markedLogins["refresh token"])
		return
	case "/token?refuse":
		w.WriteHeader(http.StatusBadRequest)
		_, _ = fmt.Fprintf(w, `{"error":"no","error_description":"%s %s"}`, markedLogins["client secret"], request.header.Get("Authorization"))
		return
	}
	echo := strings.Join(slices.Sorted(maps.Values(markedLogins)), " ")
	w.Header().Set("Set-Cookie", "session="+markedLogins["cookie"])
	w.Header().Set("X-Echo", echo)
	if r.URL.Path == "/refuse" {
		w.WriteHeader(http.StatusUnauthorized)
	}
	sealed, err := l.encrypter.Encrypt(fmt.Appendf(nil, `{"state":"opened","said":%q,"pan":%q,"cvv":%q}`, echo, markedCard, markedCode))
	if err == nil {
		compact, _ := sealed.CompactSerialize()
		_, _ = fmt.Fprintf(w, `{"encData":%q}`, compact)
	}
}

func (l *loginTrial) noLogins(where, output string) {
	l.t.Helper()
	if leak := findLeak(output, l.secrets...); leak != "" {
		l.t.Errorf("%s leaks %s", where, leak)
	}
}

func (l *loginTrial) noLoginsOrCards(where, output string) {
	l.t.Helper()
	l.noLogins(where, output)
	l.nothing(where, output)
}

func (l *loginTrial) searchEveryFile() {
	l.t.Helper()
	l.searchFiles()
	for path, content := range contentsBelow(l.home, l.dir) {
		l.noLogins(path, content)
	}
}

func TestCommandsLeakNoKeyTokenCookieOrOpenedBody(t *testing.T) {
	l := newLoginTrial(t)
	for _, step := range []struct {
		code       int
		line, says string
	}{
		{0, "send a-pay.yaml --json", "decrypted"},
		{1, "send b-refused.yaml --json", "decrypted"},
		{2, "send c-no-token.yaml --json", "no access token"},
		{2, "run . --junit report.xml", "opened"},
		{2, "run . --json", "opened"},
		{0, "send a-pay.yaml --json --raw", "encData"},
		{0, "sign a-pay.yaml", "Cookie: session="},
		{0, "cookies list", "session"},
		{0, "cookies list --json", "session"},
		{0, "tokens list --json", "/token"},
	} {
		result := l.endsWith(step.code, strings.Fields(step.line), step.says)
		l.noLoginsOrCards(step.line, result.stdout+result.stderr)
	}
	for _, line := range []string{
		"sign a-pay.yaml --json", "export a-pay.yaml --as curl", "export a-pay.yaml --as http", "export a-pay.yaml --as node",
		"export a-pay.yaml --as markdown", "export . --as postman", "secret list --json",
	} {
		result := l.endsWith(0, strings.Fields(line))
		l.noLogins(line, result.stdout+result.stderr)
	}
	s := l.inTerminal(l.command("send", "b-refused.yaml")).sees("opened")
	s.ended()
	l.noLoginsOrCards("send on a terminal", s.Output())
	l.searchEveryFile()

	shown := l.endsWith(0, strings.Fields("send a-pay.yaml --json --reveal")).stdout
	for name, marker := range markedLogins {
		if findLeak(shown, marker) == "" || findCardLeak(shown) == "" {
			t.Errorf("--reveal does not show the %s and the card, so the search proves nothing", name)
		}
	}
}

func TestPresentingLeaksNoKeyTokenCookieOrOpenedBody(t *testing.T) {
	l := newLoginTrial(t)
	s := l.open("--present").sees("will be fetched").press("ctrl+r").sees("new host").press("y").sees("200 OK", "opened")
	look := screenVisitor{s, l.noLoginsOrCards}
	look.shows("opened")
	s.press("alt+4")
	look.keys("the response", "r", "r", "ctrl+t", "ctrl+t", "ctrl+t", "ctrl+t")
	s.do("Cookies and OAuth")
	look.shows("Clear the jar").press("esc", "alt+h")
	look.shows("History of").press("esc", "f5")
	look.keys("the walk-through", "right", "right", "right", "esc")
	s.press("ctrl+o").answer("No token").sees("to send").press("ctrl+r")
	look.shows("no access token")
	s.quit()
	l.noLoginsOrCards("the composer's output", s.Output())
	l.searchEveryFile()
}
