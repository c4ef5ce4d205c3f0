package service_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sigpost/internal/exchange"
	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/service"
)

func credentialsOf(t *testing.T, svc *service.Service) *service.Credentials {
	t.Helper()
	request := svc.Collection().Requests()[0]
	signed, _ := svc.Session().Prepare(t.Context(), request, exchange.TimeAndSeed{})
	return svc.Credentials(signed, request)
}

func checkCredential(t *testing.T, form *service.Credentials, variable string, values map[string]string) service.Checked {
	t.Helper()
	for _, field := range form.Fields {
		if field.Variable == variable {
			return form.Check(field, values)
		}
	}
	t.Fatalf("the form lacks %s: %+v", variable, form.Fields)
	return service.Checked{}
}

func TestACredentialsShapeIsChecked(t *testing.T) {
	user := newcomer(t)
	for _, tc := range []struct{ scheme, variable, value, err, doubt string }{
		{"cybersource", "key_id", " 00000000-1111-2222-3333-444444444444\n", "", ""},
		{"cybersource", "key_id", "demo-key-1", "", ""},
		{"cybersource", "key_id", "4OHi4+Tl5ufo6err7O3u7/Dx8vP09fb3+Pn6+/z9/v8=", "", "UUID"},
		{"cybersource", "key_id", "  ", "needed", ""},
		{"cybersource", "secret", "4OHi4+Tl5ufo6err7O3u7/Dx8vP09fb3+Pn6+/z9/v8=", "", ""},
		{"cybersource", "secret", "c2hvcnQ=", "", "44 characters"},
		{"cybersource", "secret", "hunter2 is not it!", "Base64", ""},
		{"visa-xpay", "secret", "abcd********wxyz", "masked", ""},
		{"visa-xpay", "secret", "zero\u200bwidth", "invisible", ""},
		{"visa-xpay", "secret", "two\nlines", "line break", ""},
		{"visa-xpay", "secret", `"quoted"`, "", "quotes"},
		{"visa-xpay", "secret", strings.Repeat("x", 9000), "8 KiB", ""},
		{"tokenpay", "api_key", "tp_live_123", "", "real money"},
		{"tokenpay", "api_key", "sk_test_123", "", "tp_test_"},
		{"tokenpay", "secret", "", "", ""},
	} {
		form := credentialsOf(t, openStarter(t, user, tc.scheme, service.Settings{}))
		got := checkCredential(t, form, tc.variable, map[string]string{tc.variable: tc.value})
		said := fmt.Sprint(got.Err, got.Doubt)
		rightKind := (got.Err != nil) == (tc.err != "") && (got.Doubt != "") == (tc.doubt != "")
		if !rightKind || !strings.Contains(said, tc.err+tc.doubt) || len(tc.value) > 8 && strings.Contains(said, tc.value) {
			t.Errorf("%s %.50q: %s", tc.variable, tc.value, said)
		}
	}
}

func TestCredentialsFromTheFormPassAtAGateway(t *testing.T) {
	server, err := sandbox.Start(sandbox.Config{})
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	svc := openStarter(t, newcomer(t), "ixopay", service.Settings{Vars: map[string]string{"base_url": server.URL}})
	manifest := func() string {
		text, _ := os.ReadFile(filepath.Join(svc.Collection().Dir, "sigpost.yaml"))
		return string(text)
	}
	before := manifest()
	form := credentialsOf(t, svc)
	values := map[string]string{"username": "demo-user\n", "connector": "mine", "password": "ixopay-demo-password", "secret": "a\tb"}
	if _, err := svc.SetCredentials(t.Context(), form, values); err == nil || manifest() != before || len(credentialsOf(t, svc).Missing()) != 4 {
		t.Fatalf("one bad value gave %v, and left\n%s", err, manifest())
	}

	values["secret"] = " ixopay-demo-secret "
	if place, err := svc.SetCredentials(t.Context(), form, values); err != nil || place != service.InKeyring {
		t.Fatal(place, err)
	}
	const written = "https://sandbox.ixopay.com\n      username: demo-user\n      connector: mine\n"
	if after := manifest(); after != strings.Replace(before, "https://sandbox.ixopay.com\n", written, 1) {
		t.Errorf("sigpost.yaml is now\n%s", after)
	}
	if missing := credentialsOf(t, svc).Missing(); len(missing) > 0 {
		t.Errorf("still missing: %+v", missing)
	}
	wantAllPassed(t, svc)
}
