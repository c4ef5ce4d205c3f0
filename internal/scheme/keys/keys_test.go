package keys

import (
	"encoding/base64"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"
	"unicode/utf16"
)

// The files in testdata were written by OpenSSL, NSS, keytool and Node, and guard nothing.
func file(t testing.TB, name string) string {
	t.Helper()
	content, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func mustLoad(t *testing.T, value, password string) *Bundle {
	t.Helper()
	bundle, err := Load(value, password)
	if err != nil {
		t.Fatal(err)
	}
	return bundle
}

func wantHalves(t *testing.T, private *Bundle, publicFile string) {
	t.Helper()
	key, err := private.Private()
	if err != nil {
		t.Fatal(err)
	}
	if !Same(key.Public(), mustLoad(t, file(t, publicFile), "").PublicKeys()[0]) {
		t.Errorf("%v is not the other half of %s", private, publicFile)
	}
}

func TestEveryFormGivesTheSameKey(t *testing.T) {
	for name, password := range map[string]string{
		"enc.key": "secret1", "traditional-enc.key": "secret1", "pkcs8-3des.der": "secret1", "pkcs1.der": "",
		"rootfirst.p12": "secret1", "firefox.p12": "secret1", "sha384.p12": "secret1", "rc2.p12": "secret1",
		"no-password.p12": "", "unicode.p12": "pässwörd€", "ks.jks": "secret1", "merchant.jwk": "",
	} {
		t.Run(name, func(t *testing.T) {
			value, err := FromFile([]byte(file(t, name)))
			if err != nil {
				t.Fatal(err)
			}
			wantHalves(t, mustLoad(t, value, password), "merchant.pub.pem")
		})
	}
	wantHalves(t, mustLoad(t, file(t, "p521.key.pem"), ""), "p521.pub.pem")
}

func TestPEMAsItIsPasted(t *testing.T) {
	pem := file(t, "p521.key.pem")
	lines := strings.Split(strings.TrimSpace(pem), "\n")
	wide := "\xff\xfe"
	for _, unit := range utf16.Encode([]rune(pem)) {
		wide += string([]byte{byte(unit), 0})
	}
	for name, value := range map[string]string{
		"CRLF and a mark": "\ufeff" + strings.ReplaceAll(pem, "\n", "\r\n"),
		"UTF-16":          wide,
		"one line":        strings.ReplaceAll(pem, "\n", " "),
		"a JSON string":   fmt.Sprintf("%q", pem),
		"indented":        "Bag Attributes\n  " + strings.ReplaceAll(pem, "\n", "\n  "),
		"bare Base64":     strings.Join(lines[1:len(lines)-1], "\n"),
		"Base64 of PEM":   base64.StdEncoding.EncodeToString([]byte(pem)),
		"the wrong label": strings.ReplaceAll(pem, "PRIVATE KEY", "RSA PRIVATE KEY"),
	} {
		t.Run(name, func(t *testing.T) { wantHalves(t, mustLoad(t, value, ""), "p521.pub.pem") })
	}
}

func TestTheChainStartsAtTheKeysCertificate(t *testing.T) {
	for _, name := range []string{"rootfirst.p12", "sha384.p12", "ks.jks"} {
		bundle := mustLoad(t, file(t, name), "secret1")
		leaf, err := bundle.Certificate()
		if err != nil {
			t.Fatal(name, err)
		}
		var names []string
		for _, certificate := range bundle.Chain(leaf) {
			names = append(names, Subject(certificate))
		}
		if got := strings.Join(names, " "); got != "merchant Int Root" {
			t.Errorf("%s gives the chain %s", name, got)
		}
	}
	if got := len(mustLoad(t, file(t, "rc2.p12"), "secret1").Certificates()); got != 2 {
		t.Errorf("rc2.p12 gives %d certificates", got)
	}
	if _, found := mustLoad(t, file(t, "chain.p7b"), "").Named("merchant"); !found {
		t.Error("chain.p7b lacks its certificate")
	}
}

func TestCybersourcesSecondCertificateIsNoPartOfTheChain(t *testing.T) {
	for _, name := range []string{"testmerchant.p12", "testmerchant-3des.p12", "testmerchant-plainbag.p12"} {
		bundle := mustLoad(t, file(t, name), "test-pass")
		wantHalves(t, bundle, "client.pub.pem")
		own, err := bundle.Certificate()
		if err != nil || own.Subject.SerialNumber != "7000000000000000000001" || len(bundle.Chain(own)) != 1 {
			t.Errorf("%s: the merchant's certificate or chain is wrong: %v", name, err)
		}
		server, found := bundle.Named("cybersource_sjc_us")
		if !found || server.Subject.SerialNumber != "7000000000000000000002" {
			t.Errorf("%s: the server's certificate was not found", name)
		}
	}
}

func TestEachFaultHasItsOwnMessage(t *testing.T) {
	pem := file(t, "p521.key.pem")
	for _, c := range []struct {
		value, password string
		kind            Kind
		want            string
	}{
		{file(t, "merchant.pub.pem"), "", NotPrivate, "is a public key"},
		{file(t, "cli.pem"), "", NotPrivate, "is a certificate"},
		{file(t, "enc.key"), "", NeedsPassword, "none was given"},
		{file(t, "enc.key"), "nope", WrongPassword, "does not open"},
		{file(t, "traditional-enc.key"), "nope", WrongPassword, "does not open"},
		{file(t, "sha384.p12"), "nope", WrongPassword, "does not open"},
		{file(t, "ks.jks"), "nope", WrongPassword, "does not open"},
		{pem + file(t, "cli.pem"), "", Mismatch, "does not match the certificate for merchant"},
		{pem, "", NoCertificate, "no certificate"},
		{pem + file(t, "rfc9421-ed25519.key.pem"), "", Ambiguous, "2 private keys"},
		{pem[:200], "", Unreadable, "cut short"},
		{file(t, "sha384.p12")[:900], "secret1", Unreadable, "cut short"},
		{file(t, "secp256k1.pem"), "", Unsupported, "kind of key"},
		{"ssh-ed25519 AAAA", "", Unsupported, "SSH key"},
		{"keys/merchant.p12", "", Unreadable, "--file"},
		{"an ordinary secret", "", Unreadable, "not a key"},
		{`{"a":1}`, "", Unreadable, "no kty"},
		{strings.Repeat("A", MaxSize+1), "", Unreadable, "too large"},
	} {
		bundle, err := Load(c.value, c.password)
		if err == nil {
			_, err = bundle.Private()
		}
		if err == nil {
			_, err = bundle.Certificate()
		}
		failure, ok := errors.AsType[*Error](err)
		if !ok || failure.Kind != c.kind || !strings.Contains(err.Error(), c.want) {
			t.Errorf("want %q, got %v", c.want, err)
		}
	}
}

func TestDates(t *testing.T) {
	certificate := mustLoad(t, file(t, "cli.pem"), "").Certificates()[0]
	if err := CheckDates(certificate, certificate.NotAfter); err != nil {
		t.Error(err)
	}
	err := CheckDates(certificate, certificate.NotAfter.Add(time.Second))
	if err == nil || !strings.Contains(err.Error(), "merchant expired on 2027-01") {
		t.Errorf("got %v", err)
	}
}

func TestPrintingABundleShowsNoKey(t *testing.T) {
	bundle := mustLoad(t, file(t, "ks.jks"), "secret1")
	if got := fmt.Sprint(bundle); !strings.HasPrefix(got, "RSA-2048 private key for merchant, until 2027-01") {
		t.Errorf("described as %q", got)
	}
	if got := fmt.Sprintf("%#v %+v", bundle, *bundle); len(got) > 120 {
		t.Errorf("printed %s", got)
	}
}

func FuzzLoad(f *testing.F) {
	for _, name := range []string{"p521.key.pem", "testmerchant-plainbag.p12", "ks.jks", "merchant.jwk", "chain.p7b", "pkcs8-3des.der"} {
		f.Add(file(f, name))
	}
	f.Add(string(sequence(number(3), parseBER([]byte(file(f, "rc2.p12"))).at(1).raw))) // with no MAC, changes reach the bags
	f.Fuzz(func(t *testing.T, value string) {
		bundle, err := load(value, "secret1")
		if _, ours := errors.AsType[*Error](err); err != nil && !ours {
			t.Fatalf("a foreign error: %v", err)
		}
		if err == nil && (bundle.String() == "" || len(bundle.PublicKeys()) == 0) {
			t.Error("an empty bundle")
		}
	})
}
