package vendors_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/text/placeholder"
	"sigpost/internal/vendors"
)

func eachVendor(t *testing.T, test func(*testing.T, *vendors.Vendor)) {
	t.Helper()
	for _, folder := range vendors.Folders() {
		t.Run(folder, func(t *testing.T) {
			vendor, err := vendors.Load(folder)
			if err != nil {
				t.Fatal(err)
			}
			test(t, vendor)
		})
	}
}

func TestEachFolderFitsItsSchemes(t *testing.T) {
	eachVendor(t, func(t *testing.T, vendor *vendors.Vendor) {
		for _, listed := range vendor.Schemes {
			scheme, err := eval.Builtin(listed.Name)
			if err != nil || vendors.Of(listed.Name) != vendor {
				t.Fatalf("%s is no built-in scheme that leads to this folder: %v", listed.Name, err)
			}
			var requests strings.Builder
			for _, file := range vendor.Requests(listed.Name) {
				requests.Write(file.Data)
			}
			for _, need := range vendor.Needs(scheme) {
				if !need.Input && !strings.Contains(requests.String(), "{{"+need.Name+"}}") {
					t.Errorf("%s asks for %s, which neither it nor its requests use", listed.Name, need.Name)
				}
			}
		}
		for _, credential := range vendor.Credentials {
			if _, err := regexp.Compile(credential.Pattern); err != nil || (credential.Pattern == "") != (credential.Shape == "") {
				t.Errorf("%s needs a sound pattern and its words, or neither: %v", credential.Name, err)
			}
		}
	})
}

func TestEachRequestSchemeHasItsVendorsHost(t *testing.T) {
	standards := []string{"cavage", "rfc9421", "uk-open-banking", "wsse-usernametoken"}
	for _, name := range eval.BuiltinNames() {
		scheme, err := eval.Builtin(name)
		if err != nil {
			t.Fatal(err)
		}
		if scheme.Definition().Callback || slices.Contains(standards, name) {
			continue
		}
		if vendor := vendors.Of(name); vendor == nil || !strings.HasPrefix(vendor.ProductionURL, "https://") || len(vendor.Requests(name)) == 0 {
			t.Errorf("%s has no folder with a host and a request", name)
		}
	}
}

func TestEachReplyIsJSON(t *testing.T) {
	eachVendor(t, func(t *testing.T, vendor *vendors.Vendor) {
		simulation, err := vendor.Simulation()
		if err != nil {
			t.Fatal(err)
		}
		refusals := simulation.Refusals
		replies := []string{refusals.Signature, refusals.Key, refusals.Address, refusals.Other}
		for _, route := range simulation.Routes {
			replies = append(replies, route.Reply, route.Callback)
		}
		for _, reply := range replies {
			filled := reply
			for ref := range placeholder.All(reply) {
				filled = strings.ReplaceAll(filled, reply[ref.Start:ref.End], "1")
			}
			if reply != "" && !json.Valid([]byte(filled)) {
				t.Errorf("not JSON: %s", reply)
			}
		}
	})
}

// Programs that were written against a release send these.
func TestTheReleasedCredentialsStay(t *testing.T) {
	const base64Secret = "c2FuZGJveC1jeWJlcnNvdXJjZS1zZWNyZXQtMDAwMDE="
	for name, released := range map[string]string{
		"tokenpay":            "api_key=tp_test_sandbox_key secret=tokenpay-demo-secret",
		"visa-xpay":           "api_key=VISADEMOKEY secret=visa-demo-secret",
		"cybersource":         "merchant_id=demo_merchant key_id=demo-key-1 secret=" + base64Secret,
		"cybersource-jwt":     "merchant_id=demo_merchant key_id=demo-key-1 secret=" + base64Secret,
		"cybersource-webhook": "key_id=demo-key-1 secret=" + base64Secret,
		"worldpay-tms":        "merchant_id=demo-merchant secret=worldpay-demo-secret",
		"ixopay":              "username=demo-user password=ixopay-demo-password secret=ixopay-demo-secret",
		"worldline":           "key_id=demo-key-1 secret=worldline-demo-secret",
		"paytrail":            "merchant_id=100001 secret=paytrail-demo-secret",
		"fiserv":              "api_key=fiserv-demo-key secret=fiserv-demo-secret",
		"rapyd":               "api_key=rapyd-demo-key secret=rapyd-demo-secret",
		"stripe-webhook":      "secret=whsec_demo",
		"aws-sigv4":           "key_id=DEMOKEYID secret=aws-demo-secret region=us-east-1 service=execute-api",
	} {
		scheme, err := eval.Builtin(name)
		if err != nil {
			t.Fatal(err)
		}
		values := vendors.MadeUp(scheme)
		for pair := range strings.FieldsSeq(released) {
			if input, want, _ := strings.Cut(pair, "="); values[input] != want {
				t.Errorf("%s: %s is %q, want %q", name, input, values[input], want)
			}
		}
	}
}

func TestAWriteThatFailsLeavesNothing(t *testing.T) {
	dir := t.TempDir()
	hidden := filepath.Join(dir, ".keep")
	if err := os.WriteFile(hidden, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	err := vendors.Write(dir, []vendors.File{{Name: "a/one.yaml"}, {Name: "a/two.yaml"}, {Name: "three.yaml"}, {Name: ".keep"}})
	left, _ := os.ReadDir(dir)
	kept, _ := os.ReadFile(hidden)
	if err == nil || len(left) != 1 || string(kept) != "mine" {
		t.Errorf("the error is %v, and it left %v with %q", err, left, kept)
	}
}
