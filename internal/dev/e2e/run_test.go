//go:build unix

package e2e

import (
	"io"
	"net/http"
	"testing"
)

// tillWithAChain serves a folder in which the second request uses a capture of
// the first. The second stalls if stall is set, and otherwise fails its check.
func (u *user) tillWithAChain(stall bool) *server {
	gateway := u.serve(func(w http.ResponseWriter, r *http.Request) {
		if stall && r.URL.Path == "/pay_7" {
			<-r.Context().Done()
		}
		_, _ = io.WriteString(w, `{"id":"pay_7","at":"`+r.URL.Path+`"}`)
	}).collection("")
	u.write("chain/a.yaml", "name: Create\nmethod: POST\nurl: '{{base_url}}/create'\ncapture: {id: {json: $.id}}\n")
	u.write("chain/b.yaml", "name: Fetch\nurl: '{{base_url}}/{{id}}'\nexpect: [{status: 201}]\n")
	u.write("chain/c.yaml", "name: Refund\nmethod: POST\nurl: '{{base_url}}/refund'\n")
	u.write("other/d.yaml", "name: Other\nurl: '{{base_url}}/other'\n")
	return gateway
}

func (s *server) gotExactly(targets ...string) {
	s.t.Helper()
	for _, want := range targets {
		if got := s.next().target; got != want {
			s.t.Fatalf("%s was sent in place of %s", got, want)
		}
	}
	s.sentNoMore()
}

func TestRunAFolder(t *testing.T) {
	gateway := newUser(t).tillWithAChain(false)
	s := gateway.open().sees("Create").press("alt+r").sees("This sends 3 requests").press("y")
	s.sees("✓ Create", "✗ Fetch", "✓ Refund", "2 passed", "1 failed", "status 201").picture("run")
	gateway.gotExactly("/create", "/pay_7", "/refund")
	s.press("enter").sees(`"at": "/pay_7"`, "Checks ✗").press("alt+h").sees("History of Fetch", "/pay_7").press("esc")

	s.do("run the whole").sees("This sends 4 requests").press("b").sees("1 failed", "2 not run")
	gateway.gotExactly("/create", "/pay_7")
}

func TestRunIsStoppedMidway(t *testing.T) {
	gateway := newUser(t).tillWithAChain(true)
	s := gateway.open().sees("Create").press("alt+r", "y").sees("✓ Create", "1 of 3", "esc stop")
	gateway.gotExactly("/create", "/pay_7")
	s.press("esc").sees("✗ Fetch", "1 not run", "esc close").picture("run-stopped").quit()
	gateway.sentNoMore()
}

func TestRunAsksOnceInProduction(t *testing.T) {
	gateway := newUser(t).tillWithAChain(false)
	s := gateway.open("--env", "live").sees("PRODUCTION").press("alt+r").sees("in production?").picture("run-production").press("enter").gone("in production?")
	s.press("alt+r", "y").sees("2 passed")
	gateway.gotExactly("/create", "/pay_7", "/refund")
}

func TestRunAsksWhenItMeetsALiveKey(t *testing.T) {
	gateway := newUser(t).tillWithAChain(false)
	gateway.write("chain/c.yaml", "name: Refund\nmethod: POST\nurl: '{{base_url}}/refund'\nsigning: {scheme: tokenpay}\n")
	gateway.env = append(gateway.env, "SIGPOST_VAR_SECRET="+tillSecret, "SIGPOST_VAR_API_KEY=tp_live_till0451")
	gateway.open().sees("Create").press("alt+r", "y").sees("Send to production?", "/refund").press("n").sees("1 not run")
	gateway.gotExactly("/create", "/pay_7")
}
