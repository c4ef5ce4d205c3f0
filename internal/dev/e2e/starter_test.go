//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sigpost/internal/gateway/sandbox"
)

const (
	mostKeystrokes       = 15
	passphraseKeystrokes = 4
)

// counter is a screen that counts keystrokes. A paste is one.
type counter struct {
	*screen
	keystrokes int
}

func (c *counter) press(key string, thenSees ...string) {
	c.t.Helper()
	c.keystrokes++
	c.screen.press(key).sees(thenSees...)
}

func (c *counter) paste(text string) {
	c.t.Helper()
	c.keystrokes++
	c.screen.paste(text)
}

// openWithASandbox starts sigpost in an empty folder, with a sandbox in place of
// every vendor's host.
func openWithASandbox(u *user) *screen {
	server, err := sandbox.Start(sandbox.Config{})
	u.must(err)
	u.t.Cleanup(server.Close)
	return u.open("--var", "base_url="+server.URL).sees("Start with a vendor")
}

// The user has no keyring, which is the longest way: it takes a passphrase for an
// encrypted file. That is slow by design, so all but the longest form only leave
// room for it.
func TestFromAnEmptyFolderToAnAcceptedRequest(t *testing.T) {
	for _, vendor := range []struct {
		name, keys string
		pastes     string
		accepted   string
	}{
		{"Cybersource", "1 1", "demo_merchant demo-key-1 " + sandbox.Credentials("cybersource")["secret"], "reportDefinitions"},
		{"IXOPAY", "2", "demo-user ixopay-demo-password demo-connector ixopay-demo-secret", `"success": true`},
		{"TokenPay", "3", "tp_test_sandbox_key tokenpay-demo-secret", "201 Created"},
		{"Visa", "4 1", "VISADEMOKEY visa-demo-secret", `"helloworld"`},
		{"Worldpay", "5", "demo-merchant worldpay-demo-secret DemoProfile1", `"statusCode": "100"`},
	} {
		t.Run(vendor.name, func(t *testing.T) {
			u := newUser(t)
			c := &counter{screen: openWithASandbox(u)}
			for _, key := range strings.Fields(vendor.keys) {
				c.press(key, vendor.name)
			}
			c.sees(vendor.name+" credentials", "These are for 127.0.0.1:")
			pastes := strings.Fields(vendor.pastes)
			for _, value := range pastes {
				c.paste(value + "\n")
			}
			c.press("enter", "Where should the secret be kept?")
			limit := mostKeystrokes
			if len(pastes) > 3 {
				c.press("f", "New passphrase")
				c.paste("open sesame")
				c.press("enter", "again")
				c.paste("open sesame")
				c.press("enter", "Saved, with the secrets in the encrypted file")
			} else {
				c.press("r", "Saved, with the secrets kept for this run only")
				limit -= passphraseKeystrokes
			}
			c.press("ctrl+r", "new host")
			c.press("y", vendor.accepted, "Checks ✓")

			t.Logf("%d keystrokes", c.keystrokes)
			if c.keystrokes > limit {
				t.Errorf("it took %d keystrokes", c.keystrokes)
			}
			if manifest := u.read("sigpost.yaml"); strings.Contains(manifest, "demo-secret") || strings.Contains(manifest, "MDE=") {
				t.Errorf("a secret is in the collection:\n%s", manifest)
			}
		})
	}
}

func TestTheFormSaysWhatIsWrongAndOffersTheSimulation(t *testing.T) {
	u := newUser(t)
	s := openWithASandbox(u).picture("welcome").press("1").sees("Which credentials").press("1").sees("organization id")
	// An enter that follows a paste from habit skips no field.
	s.paste("shop").press("enter").sees("Payment Configuration").gone("is needed")
	s.paste("not-a-uuid").sees("usually a UUID").picture("credentials").press("enter")
	s.paste("not Base64!").sees("✗", "Base64").press("enter", "down", "down", "enter")
	s.sees("SIMULATION").press("ctrl+r").sees("reportDefinitions", "Checks ✓")
	if manifest := u.read("sigpost.yaml"); strings.Contains(manifest, "not-a-uuid") {
		t.Errorf("a value was kept without being saved:\n%s", manifest)
	}
	s.do("Switch environment").answer("test").gone("SIMULATION").press("ctrl+r").sees("Cybersource credentials")
}

func TestAP12AndAMerchantIDAreEnoughForAnEncryptedPayment(t *testing.T) {
	p12, err := os.ReadFile("../../scheme/eval/testdata/keys/testmerchant.p12")
	if err != nil {
		t.Fatal(err)
	}
	atBothSizes(t, func(u *user) {
		u.must(os.WriteFile(filepath.Join(u.home, "testmerchant.p12"), p12, 0o600))
		// Nothing is sent before the simulation is chosen, and a proxy of our own makes sure of it.
		u.env = append(u.env, "https_proxy="+u.serve(nil).url)
		s := u.open().sees("Start with a vendor").picture("welcome").press("a").sees("alipay-rsa2").picture("welcome-vendors").press("esc")
		s.press("1").sees("Which credentials").picture("welcome-schemes").press("3").answer("testmerchant")
		s.types("~/testm").press("tab").sees("~/testmerchant.p12").press("enter").sees("a key file with a password")
		s.answer("wrong").sees("does not open the key file").picture("credentials-key")
		s.press("ctrl+a").paste("test-pass").sees("✓ Its password").press("down", "enter")
		s.sees("makes up whatever you leave out", "✓ P12 file").picture("credentials-simulated").press("enter").sees("Where should")
		s.press("r").sees("Saved", "SIMULATION").press("ctrl+o").answer("pay by").press("ctrl+r")
		s.sees("201 Created", "SIMULATION", "AUTHORIZED", "Checks ✓").picture("encrypted-payment")
		if !strings.Contains(u.read("sigpost.yaml"), "simulation.invalid\n      merchant_id: testmerchant") {
			u.t.Errorf("sigpost.yaml is\n%s", u.read("sigpost.yaml"))
		}
	})
}
