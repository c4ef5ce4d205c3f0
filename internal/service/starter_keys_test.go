package service_test

import (
	"fmt"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"

	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/service"
	"sigpost/internal/vendors"
)

// These keys are not the sandbox's. The P12 files hold a certificate to encrypt to,
// whose private half the sandbox lacks, as it lacks Cybersource's.
const ownKeys = "../scheme/eval/testdata/keys/"

func TestAKeyFileIsCheckedInTheForm(t *testing.T) {
	form := credentialsOf(t, openStarter(t, newcomer(t), "cybersource-mle", service.Settings{}))
	pasted, err := os.ReadFile(ownKeys + "client.pkcs1.pem")
	if err != nil {
		t.Fatal(err)
	}
	for _, tc := range []struct{ key, password, variable, want string }{
		{ownKeys + "testmerchant.p12", "test-pass", "private_key", "<nil>RSA-2048"},
		{ownKeys + "testmerchant.p12", "test-pass", "key_password", "<nil>"},
		{ownKeys + "testmerchant.p12", "", "private_key", "<nil>a key file with a password"},
		{ownKeys + "testmerchant.p12", "", "key_password", "has a password"},
		{ownKeys + "testmerchant.p12", "wrong", "key_password", "does not open"},
		{ownKeys + "client.pub.pem", "", "private_key", "public key"},
		{ownKeys + "p521.key.pem", "", "private_key", "an RSA key"},
		{ownKeys + "absent.p12", "", "private_key", "cannot read"},
		{ownKeys, "", "private_key", "cannot read"},
		{"starter_keys_test.go", "", "private_key", "key"},
		{string(pasted), "", "private_key", "certificate"},
	} {
		got := checkCredential(t, form, tc.variable, map[string]string{"private_key": tc.key, "key_password": tc.password})
		said := fmt.Sprint(got.Err) + got.Found
		if !strings.Contains(said, tc.want) || (got.Err == nil) != strings.HasPrefix(tc.want, "<nil>") {
			t.Errorf("%.60s: %s is %s, want %s", tc.key, tc.variable, said, tc.want)
		}
	}
}

// withOwnP12 makes the starter, and fills in its form with a P12 and a merchant id.
func withOwnP12(t *testing.T, user *service.User, file string) *service.Service {
	t.Helper()
	svc := openStarter(t, user, "cybersource-mle", service.Settings{})
	values := map[string]string{"merchant_id": "testmerchant", "private_key": ownKeys + file, "key_password": "test-pass"}
	if _, err := svc.SetCredentials(t.Context(), credentialsOf(t, svc), values); err != nil {
		t.Fatal(err)
	}
	return svc
}

func reopen(t *testing.T, svc *service.Service, vars map[string]string) *service.Service {
	t.Helper()
	other, err := svc.User().Open(svc.Collection(), service.Settings{Vars: vars})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(other.Close)
	return other
}

func wantEncryptedPayment(t *testing.T, payment *service.Outcome, amount string) {
	t.Helper()
	sent := payment.Request.Request.Body.Reveal()
	if !strings.HasPrefix(sent, `{"encryptedRequest":"`) || !strings.HasPrefix(payment.Content, `{"encryptedResponse":"`) {
		t.Errorf("it sent %.40s and got %.40s", sent, payment.Content)
	}
	if !strings.Contains(payment.Text, `"authorizedAmount":"`+amount+`"`) {
		t.Errorf("the answer reads %s", payment.Text)
	}
}

func TestAnOwnP12PaysInTheSimulation(t *testing.T) {
	for _, file := range []string{"testmerchant.p12", "testmerchant-3des.p12", "testmerchant-plainbag.p12"} {
		svc := reopen(t, withOwnP12(t, newcomer(t), file), map[string]string{"base_url": "https://simulation.invalid"})
		payment := wantAllPassed(t, svc)[1]
		wantEncryptedPayment(t, payment, "102.21")
		if !slices.Contains(payment.Request.StoredSecrets(), "private_key") {
			t.Errorf("%s: the user's own key was not used", file)
		}
	}
}

func TestAnOwnP12PaysAtASandboxThatSaysWhatItCouldNotOpen(t *testing.T) {
	svc := withOwnP12(t, newcomer(t), "testmerchant.p12")
	verifier, err := svc.Verifier(t.Context(), service.VerifierOptions{})
	if err != nil {
		t.Fatal(err)
	}
	start := func(config sandbox.Config) string {
		server, err := sandbox.Start(config)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(server.Close)
		return server.URL
	}
	told := start(sandbox.Config{Scheme: verifier.Scheme, Variables: verifier.Params.Variables})

	payment := wantAllPassed(t, reopen(t, svc, map[string]string{"base_url": told}))[1]
	wantEncryptedPayment(t, payment, "")
	if !strings.Contains(payment.SandboxNote, "the body was not opened") {
		t.Errorf("the note is %q", payment.SandboxNote)
	}

	payment = wantAllPassed(t, reopen(t, svc, map[string]string{"base_url": told, "server_cert": vendors.GatewayCertificate()}))[1]
	wantEncryptedPayment(t, payment, "102.21")
	if payment.SandboxNote != "" {
		t.Errorf("the note is %q", payment.SandboxNote)
	}

	_, refused := runStarter(t, reopen(t, svc, map[string]string{"base_url": start(sandbox.Config{})}))
	for _, outcome := range refused {
		if outcome.Response.Status != http.StatusUnauthorized || !strings.Contains(outcome.SandboxDiagnosis, "--collection DIR") {
			t.Errorf("a plain sandbox answered %d: %s", outcome.Response.Status, outcome.SandboxDiagnosis)
		}
	}
}
