//go:build unix

package e2e

import (
	"path/filepath"
	"strings"
	"testing"

	"sigpost/internal/dev/terminal"
)

func TestARequestThatChangesUnderTheQuestionIsNotSent(t *testing.T) {
	u := newUser(t)
	u.window.Width, u.window.Height = 160, 45
	server := u.serve(nil).collection("")
	const request = "method: POST\nurl: '{{base_url}}/pay'\nbody: amount=10\n"
	u.write("pay.yaml", request)
	s := u.open("--env", "live").sees("amount=10").press("ctrl+r").sees("Send to production?")
	u.write("pay.yaml", strings.Replace(request, "10", "9999", 1))
	s.sees("amount=9999").press("y").sees("Not sent: the request changed")
	s.press("ctrl+r").sees("Send to production?").press("y").sees("200 OK")
	if got := server.next().body; got != "amount=9999" || len(server.requests) > 0 {
		t.Errorf("sent %q, and %d more", got, len(server.requests))
	}
}

func TestANewCaptureIsTakenFromTheLastResponse(t *testing.T) {
	u := newUser(t)
	server := u.serve(nil).collection("")
	u.write("a.yaml", "name: Pay\nmethod: POST\nurl: '{{base_url}}/pay'\n")
	u.write("b.yaml", "name: Fetch\nurl: '{{base_url}}/fetch/{{fine}}'\n")
	s := u.open().press("ctrl+r").sees(`"ok": true`).do("Add a capture").answer("fine = json $.ok").sees("✓ fine = json $.ok")
	s.press("ctrl+o").answer("fetch").press("ctrl+r")
	if first, second := server.next().target, server.next().target; first != "/pay" || second != "/fetch/true" {
		t.Errorf("sent %s and %s", first, second)
	}
}

func TestARunGoesToTheHostThatWasApproved(t *testing.T) {
	u := newUser(t)
	u.window = terminal.Options{Width: 160, Height: 45}
	const manifest = "secrets: [token]\nauth: {type: bearer, token: '{{token}}'}"
	approved := u.serve(nil).collection(manifest)
	u.sealSecrets(map[string]string{"e2e00001/test/token": "stored-token"})
	u.write("pay.yaml", "name: Pay\nurl: '{{base_url}}/pay'\n")
	s := u.open().sees("Pay").press("alt+r").sees("This sends").press("enter").sees("Send to a new host?")
	other := u.serve(nil).collection(manifest)
	u.write("broken.yaml", "url: [") // its notice shows that the files have been read again
	s.sees("broken.yaml").press("y").sees("1 passed")
	approved.gotExactly("/pay")
	other.sentNoMore()
}

func TestANewEnvironmentNamedProdIsGuarded(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", "method: POST\nurl: '{{base_url}}/pay'\n")
	d.do("New environment").answer("prod").sees("Environment prod").press("esc", "ctrl+r").sees("Send to production?")
}

func TestASecretEnteredInTheComposerBelongsToItsDirectory(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", "name: Pay\nurl: '{{base_url}}'\n")
	d.enterSecret("pin", "stage-secret")
	d.quit()
	for path, content := range contentsBelow(d.home) {
		if filepath.Base(path) == "hosts.json" && strings.Contains(content, `"home"`) {
			return
		}
	}
	t.Error("no directory is recorded as the secrets' home")
}
