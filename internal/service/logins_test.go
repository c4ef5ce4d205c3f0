package service_test

import (
	"bytes"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"testing"
	"time"

	"sigpost/internal/secret/taint"
	"sigpost/internal/service"
	"sigpost/keyring"
)

const sessionCookie = "session=c00kie-value-77"

// withJar has a gateway whose login sets a cookie, and redirects.
func withJar(t *testing.T, manifest string) *till {
	k := newTill(t, manifest,
		"a-login.yaml", "method: POST\nurl: '{{base_url}}/login'\nfollow_redirects: true",
		"b-pay.yaml", payRequest,
		"c-typed.yaml", payRequest+"headers: {Cookie: session=typed}")
	k.gateway.HandleFunc("/login", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Add("Set-Cookie", sessionCookie+"; HttpOnly")
		w.Header().Add("Set-Cookie", "lang=en; Path=/pay")
		w.Header().Add("Set-Cookie", "stray=1; Domain=other.test")
		http.Redirect(w, r, "/home", http.StatusSeeOther)
	})
	return k
}

func TestWithoutAJarNoCookieIsSent(t *testing.T) {
	k := withJar(t, "")
	k.open("").PlanRun("").Start(t.Context())
	k.same("what was sent", k.gateway.take(), "/login | /home | /pay | /pay session=typed")
}

func TestCookiesGoWithRedirectsAndLaterRequests(t *testing.T) {
	k := withJar(t, "cookies: true")
	svc := k.open("")
	report := svc.PlanRun("").Start(t.Context())
	k.same("what was sent", k.gateway.take(),
		"/login | /home "+sessionCookie+" | /pay lang=en; "+sessionCookie+" | /pay session=typed; lang=en")
	k.says("the warnings", report.Results[0].Warnings, "the cookie stray was not kept")
	k.says("the preview", k.prepare(svc, "b-pay.yaml").Raw(), "Cookie: lang="+taint.Mask+"; session="+taint.Mask)
}

func TestAJarIsOneEnvironmentsAndLastsUntilItIsCleared(t *testing.T) {
	k := withJar(t, "cookies: true")
	k.send(k.open("test"), "a-login.yaml")
	k.gateway.take()
	k.must(filepath.WalkDir(k.state, func(path string, _ fs.DirEntry, _ error) error {
		content, _ := os.ReadFile(path)
		k.same("whether "+path+" shows a cookie", bytes.Contains(content, []byte("session")), false)
		return nil
	}))

	k.send(k.open("live"), "b-pay.yaml")
	svc := k.open("test")
	_, err := svc.RenameEnvironment(t.Context(), "test", "uat")
	k.must(err)
	k.send(svc, "b-pay.yaml")
	cleared, err := k.open("uat").ClearCookies(t.Context(), func(c service.Cookie) bool { return c.Name == "session" })
	k.same("clearing", []any{cleared, err}, "[1 <nil>]")
	k.send(k.open("uat"), "b-pay.yaml")
	k.same("what was sent", k.gateway.take(), "/pay | /pay lang=en; "+sessionCookie+" | /pay lang=en")
}

func TestWithNoStoreCookiesStayInMemoryAndTheUserIsTold(t *testing.T) {
	k := withJar(t, "cookies: true")
	k.keyring.err = keyring.ErrNoKeyring
	svc := k.open("")
	k.says("the warnings", k.send(svc, "a-login.yaml").Warnings, "kept only until sigpost exits")
	k.gateway.take()
	svc.Session().ForgetSecrets()
	k.send(svc, "b-pay.yaml")
	k.send(k.open(""), "b-pay.yaml")
	k.same("what was sent", k.gateway.take(), "/pay lang=en; "+sessionCookie+" | /pay")
}

func TestAJarThatCannotBeOpenedIsNotReplaced(t *testing.T) {
	k := withJar(t, "cookies: true")
	k.send(k.open(""), "a-login.yaml")
	k.keyring.err = keyring.ErrUnavailable
	outcome := k.send(k.open(""), "a-login.yaml")
	k.says("the warnings", outcome.Request.Warnings, "cannot be read")
	k.keyring.err = nil
	logins, err := k.open("").Logins(t.Context())
	k.same("the jar", []any{len(logins.Cookies), err}, "[2 <nil>]")
}

func TestLoginsOfVersion1Open(t *testing.T) {
	k := newTill(t, "cookies: true")
	svc := k.open("")
	k.must(k.keyring.Set(t.Context(), keyring.Key{Collection: "till", Name: "{{logins}}"}, keyring.NewSecret("THEFIXTURESKEY")))
	store, err := svc.State()
	k.must(err)
	k.must(os.CopyFS(filepath.Join(filepath.Dir(store.HistoryDir()), "logins"), os.DirFS("testdata/v1/logins")))
	logins, err := svc.Logins(t.Context())
	k.must(err)
	far := time.Date(2999, 1, 2, 3, 4, 5, 0, time.UTC)
	k.same("the cookies", logins.Cookies, []service.Cookie{
		{Name: "session", Value: []byte("Zo\xeb"), Domain: "example.com", Subdomains: true, Path: "/v1", Secure: true, Expires: far},
	})
	k.same("the tokens", logins.Tokens, "[{{at rt "+far.String()+"} 0123 https://id.example/token pay}]")
}
