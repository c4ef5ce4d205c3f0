package app

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
)

func TestOAuthIsSetUpInTheFormAndItsTokenCanBeRemoved(t *testing.T) {
	var fetched atomic.Int32
	issuer := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if id, secret, _ := r.BasicAuth(); id == "shop" && secret == "typed-secret" {
			fmt.Fprintf(w, `{"access_token":"token-%d"}`, fetched.Add(1))
		}
	}))
	defer issuer.Close()
	s := openShop(t, "pay.yaml", payRequest)
	s.command("Collection settings").press("down", "enter").answer("oauth2")
	s.press("down", "down", "enter").answer(issuer.URL).press("down", "enter").answer("shop")
	s.press("down", "enter").answer("typed-secret").press("r").sees("{{client_secret}}").press("esc")
	s.press("ctrl+r").sees("Send to a new host?", "{{client_secret}}", "{{access_token}}")
	if fetched.Load() > 0 {
		t.Error("a token was fetched before the send")
	}
	s.press("y").sees("number 1").command("Cookies and OAuth").sees(issuer.URL[7:])
	s.press("end", "delete").sees("None has been fetched").press("esc", "ctrl+r").sees("number 2")
	if fetched.Load() != 2 || strings.Contains(s.read("sigpost.yaml"), "typed-secret") {
		t.Errorf("%d tokens were fetched, with\n%s", fetched.Load(), s.read("sigpost.yaml"))
	}
}

func TestTheJarIsTurnedOnSeenAndCleared(t *testing.T) {
	login := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Set-Cookie", "session=c00kie-value")
		fmt.Fprintf(w, "had %d cookies", len(r.Cookies()))
	}))
	defer login.Close()
	s := openShop(t, "login.yaml", "url: "+login.URL)
	s.command("Cookies and OAuth").press("enter").sees("[x] yes", "There are no cookies").press("esc")
	s.press("ctrl+r").sees("had 0 cookies").press("ctrl+r").sees("had 1 cookies")
	s.command("Cookies and OAuth").sees("session", "127.0.0.1/").lacks("c00kie-value")
	s.press("end", "enter").sees("There are no cookies").press("esc", "ctrl+r").sees("had 0 cookies")
}

func TestASecretComesFromAFile(t *testing.T) {
	s := openShop(t, "pay.yaml", "url: '{{base_url}}/{{pin}}'", "files/bad.pem", "-----BEGIN PRIVATE KEY-----\nMII", "files/pin.txt", "from-file\n")
	s.press("ctrl+g", "end", "enter").answer("pin").sees("read a file").press("ctrl+o")
	s.answer(filepath.Join(s.dir, "files", "bad.pem")).sees("pin from a file", "bad.pem:")
	s.press("ctrl+a").answer(filepath.Join(s.dir, "files", "pin.txt")).press("r").sees("{{pin}} is kept").press("esc", "ctrl+r", "y")
	s.sees("number 1")
	s.hasSent("GET /from-file")
}
