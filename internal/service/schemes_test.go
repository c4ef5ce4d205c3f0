package service

import (
	"strings"
	"testing"

	"sigpost/collections"
	"sigpost/internal/scheme/builtin"
)

func TestEverySchemeCanStartANewOne(t *testing.T) {
	c, err := collections.Create(t.TempDir(), collections.Manifest{Name: "Shop"})
	if err != nil {
		t.Fatal(err)
	}
	starts := append(BuiltinSchemes(), SchemeEntry{})
	for _, start := range starts {
		if _, err := NewScheme(c, "my-"+start.Name, start.Name); err != nil {
			t.Fatal(err)
		}
	}
	svc, err := NewUser(UserOptions{StateRoot: t.TempDir()}).Open(c, Settings{})
	if err != nil {
		t.Fatal(err)
	}
	listed, err := svc.Schemes(t.Context())
	if err != nil || len(listed) != 2*len(starts)-1 {
		t.Fatalf("%d schemes are listed: %v", len(listed), err)
	}
	for _, own := range listed[:len(starts)] {
		if own.Vendor != OwnSchemes || own.Title != own.Name || own.CheckedAgainst != "" {
			t.Errorf("a copy is listed as %+v", own)
		}
	}
	for _, name := range []string{"my-tokenpay", "tokenpay", "none", "../out", "Two words", ""} {
		if _, err := NewScheme(c, name, ""); err == nil {
			t.Errorf("a scheme called %q was made", name)
		}
	}
}

func TestKeysAreDescribedAndOtherValuesAreNot(t *testing.T) {
	private, _ := builtin.SampleKey("server")
	_, certificate, _ := strings.Cut(private, "-----END PRIVATE KEY-----\n")
	for value, want := range map[string]string{
		private:                              "RSA-2048 private key for CyberSource_SJC_US, until ",
		certificate:                          "RSA-2048 certificate for CyberSource_SJC_US, until ",
		certificate[:200]:                    "a key that cannot be read",
		"MII" + strings.Repeat("A", 400):     "a key file",
		"MIIsOnlyASecretThatStartsLikeAKey=": "",
	} {
		if got := DescribeKey(value, ""); !strings.HasPrefix(got, want) || (got == "") != (want == "") {
			t.Errorf("%.30q is described as %q, want %q", value, got, want)
		}
	}
	if _, err := ReadPublicKey(private); err == nil {
		t.Error("a private key passes for a public one")
	}
	if value, err := ReadPublicKey(certificate); err != nil || !strings.Contains(value, "CERTIFICATE") {
		t.Errorf("a certificate is read as %q: %v", value, err)
	}
}
