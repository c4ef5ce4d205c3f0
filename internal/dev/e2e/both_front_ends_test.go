//go:build unix

package e2e

import (
	"crypto/hmac"
	"crypto/sha512"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"sigpost/internal/dev/terminal"
)

// sharedCase is something that must come out the same from a command and from the composer.
type sharedCase struct {
	manifest string
	// requests run in order. One alone is sent, and not run.
	requests []string
	// asks is set if the composer has a question about the host.
	asks bool
	// sent has the target and the Authorization header of each request that arrives.
	sent string
	// says is in the command's output, and on the composer's screen.
	says string
}

const ixopayManifest = "signing: ixopay\nvariables: {username: u, password: p, secret: shared-secret}"

func sharedCases() map[string]sharedCase {
	const bearer = "secrets: [token]\nauth: {type: bearer, token: '{{token}}'}"
	return map[string]sharedCase{
		"a signed response after a redirect": {
			manifest: ixopayManifest,
			requests: []string{"url: '{{base_url}}/moved'\nfollow_redirects: true"},
			sent:     "/moved Basic dTpw, /signed Basic dTpw",
			says:     "is verified|signature: verified",
		},
		"a response signed for the request before the redirect": {
			manifest: ixopayManifest,
			requests: []string{"url: '{{base_url}}/moved?stale'\nfollow_redirects: true"},
			sent:     "/moved?stale Basic dTpw, /signed?stale Basic dTpw",
			says:     "could not be verified",
		},
		"a refusal": {
			manifest: ixopayManifest,
			requests: []string{"url: '{{base_url}}/refuse'"},
			sent:     "/refuse Basic dTpw",
			says:     "The request was not authenticated",
		},
		"a capture named like a stored secret": {
			manifest: bearer,
			requests: []string{"url: '{{base_url}}/a'\nauth: none\ncapture: {token: {json: $.id}}", "url: '{{base_url}}/b'"},
			asks:     true,
			sent:     "/a , /b Bearer stored-token",
			says:     "2 passed",
		},
		"a capture that fails": {
			requests: []string{"url: '{{base_url}}/refuse'\ncapture: {id: {json: $.id}}", "url: '{{base_url}}/{{id}}'"},
			sent:     "/refuse ",
			says:     "1 skipped",
		},
	}
}

// sharedGateway signs its answer at /signed as IXOPAY does.
func sharedGateway(w http.ResponseWriter, r *http.Request) {
	const body = `{"id":"from-server"}`
	switch r.URL.Path {
	case "/moved":
		w.Header().Set("Location", strings.Replace(r.RequestURI, "moved", "signed", 1))
		w.WriteHeader(http.StatusTemporaryRedirect)
	case "/refuse":
		w.WriteHeader(http.StatusUnauthorized)
	case "/signed":
		target := strings.Replace(r.RequestURI, "signed?stale", "moved?stale", 1)
		date := time.Now().UTC().Format(http.TimeFormat)
		mac := hmac.New(sha512.New, []byte("shared-secret"))
		_, _ = fmt.Fprintf(mac, "GET\n%x\napplication/json\n%s\n%s", sha512.Sum512([]byte(body)), date, target)
		w.Header().Set("Content-Type", "application/json")
		w.Header().Set("Date", date)
		w.Header().Set("X-Signature", base64.StdEncoding.EncodeToString(mac.Sum(nil)))
	}
	_, _ = io.WriteString(w, body)
}

func (c sharedCase) start(t *testing.T) *server {
	t.Helper()
	u := newUser(t)
	u.window = terminal.Options{Width: 160, Height: 45}
	u.sealSecrets(map[string]string{"e2e00001/test/token": "stored-token"})
	for i, request := range c.requests {
		u.write(fmt.Sprintf("step-%d.yaml", i), request)
	}
	return u.serve(sharedGateway).collection(c.manifest)
}

func (c sharedCase) wasSent(gateway *server) {
	gateway.t.Helper()
	var sent []string
	for len(gateway.requests) > 0 {
		request := gateway.next()
		sent = append(sent, request.target+" "+request.header.Get("Authorization"))
	}
	if got := strings.Join(sent, ", "); got != c.sent {
		gateway.t.Errorf("sent %q, want %q", got, c.sent)
	}
}

func TestBothFrontEndsDoTheSame(t *testing.T) {
	t.Parallel()
	for name, c := range sharedCases() {
		says := regexp.MustCompile(c.says)
		t.Run(name+" by a command", func(t *testing.T) {
			gateway := c.start(t)
			args := []string{"run", "."}
			if len(c.requests) == 1 {
				args = []string{"send", "step-0.yaml"}
			}
			result := gateway.piped("", args...)
			if output := result.stdout + result.stderr; !says.MatchString(output) {
				t.Errorf("%q is not in:\n%s", c.says, output)
			}
			c.wasSent(gateway)
		})
		t.Run(name+" in the composer", func(t *testing.T) {
			gateway := c.start(t)
			s := gateway.open().sees("step-0")
			if len(c.requests) == 1 {
				s.press("ctrl+r")
			} else {
				s.press("alt+r").sees("This sends").press("enter")
			}
			if c.asks {
				s.sees("Send to a new host?").press("y")
			}
			s.until(c.says, says.MatchString)
			c.wasSent(gateway)
		})
	}
}
