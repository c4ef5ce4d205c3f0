//go:build unix

package e2e

import (
	"testing"
)

// startCollection makes one from the welcome screen, and writes a payment in it.
func startCollection(u *user) *desk {
	api := u.serve(nil)
	d := &desk{u.open(), api}
	d.sees("New collection").picture("welcome").press("n").answer("Shop").sees("How are its requests signed?").picture("welcome-scheme").answer("tokenpay")
	d.answer("not a URL").sees("✗", "not a URL").picture("welcome-url").press("ctrl+a").answer(api.url + "/")
	d.types("v1/payments").press("f3").answer("post").press("enter").types(`{"amount":"10.00"}`).sees("● unsaved").picture("first-request")
	return d
}

func TestNewCollectionWithAnEncryptedFileIsReopenedAndSent(t *testing.T) {
	atBothSizes(t, func(u *user) {
		d := startCollection(u)
		d.press("ctrl+r").answer("tp_test_new_key").sees("Where should the secret be kept?", "unavailable").picture("where-to-keep")
		d.press("f").answer("open sesame").answer("open sesam").sees("not the same").answer("e").sees("{{api_key}} is kept in the encrypted file")
		d.press("ctrl+g").sees("Secrets for", "not set").press("down", "enter").answer("signing-key-1").sees("{{secret}} is kept").picture("secrets")
		d.press("esc", "ctrl+s").quit()

		d.reopen().sees("locked").press("ctrl+r").sees("Passphrase").answer("wrong").sees("wrong passphrase", "Passphrase").answer("open sesame").sees("encrypted file ✓", "Bearer ••••••")
		request := d.sent("y")
		d.same("the request", request.target+" "+request.header.Get("Authorization")+" "+request.body, `/v1/payments Bearer tp_test_new_key {"amount":"10.00"}`)
		d.verifyTokenPay(request, "signing-key-1")
		d.quit()
		d.neverWritten("tp_test_new_key", "signing-key-1", "open sesame")
	})
}

func TestNewCollectionWithSecretsForThisRunOnly(t *testing.T) {
	atBothSizes(t, func(u *user) {
		d := startCollection(u)
		d.press("ctrl+r").answer("tp_test_new_key").press("r").sees("for this run only")
		d.do("signing tab").press("down", "down", "enter").answer("signing-key-1").press("r").sees("{{secret}} is kept")
		d.verifyTokenPay(d.sent("y"), "signing-key-1")
		d.press("ctrl+s").quit()
		d.neverWritten("tp_test_new_key", "signing-key-1")
		d.reopen().sees("needs api_key", "10.00")
	})
}

func TestNewCollectionAmongOtherFilesGetsItsOwnDirectory(t *testing.T) {
	u := newUser(t)
	u.write("compose.yaml", "services: {}\n")
	api := u.serve(nil)
	d := &desk{u.open(), api}
	d.press("n").answer("My Shop").answer("none").answer(api.url)
	d.sendsTarget("/")
	d.onDisk("my-shop/sigpost.yaml", "My Shop")
}

func TestOpensWhereTheUserLeftOff(t *testing.T) {
	d := openDesk(t, "", "a.yaml", deskGet, "deep/b.yaml", "name: Refund\nurl: '{{base_url}}/refund'\n")
	d.sees("{{base_url}}/pay").press("ctrl+o").answer("rfnd").press("ctrl+e").answer("live").quit()
	d.reopen().sees("Shop ▸ live", "PRODUCTION", "{{base_url}}/refund")
}

func deskPostman(url string) string {
	return `{"info":{"name":"Shop","schema":"https://schema.getpostman.com/json/collection/v2.1.0/collection.json"},
"item":[{"name":"Brought in","request":{"method":"POST","url":"` + url + `/brought","body":{"mode":"raw","raw":"{\"n\":1.0}"}}}]}`
}

func TestImportFromTheWelcomeScreen(t *testing.T) {
	u := newUser(t)
	api := u.serve(nil)
	u.write("shop.json", deskPostman(api.url))
	d := &desk{u.open(), api}
	d.press("i").answer("shop.jso").sees("✗", "› shop.jso").answer("n").sees("Imported", "1 request").picture("import-report").press("esc")
	d.sendsBody(`{"n":1.0}`)
	d.onDisk("shop/sigpost.yaml", "Shop")
}

func TestImportFromThePaletteKeepsWhatIsThere(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", deskGet)
	d.write("more.json", deskPostman(d.api.url))
	d.types("/edited").do("Import").answer("more.json").sees("Imported").press("esc", "ctrl+o").answer("brought")
	d.sendsTarget("/brought")
	d.press("ctrl+o").answer("pay")
	d.sendsTarget("/pay/edited")
}

func TestBrokenManifestIsExplainedAndRetried(t *testing.T) {
	u := newUser(t)
	u.write("sigpost.yaml", "version: 1\nnme: Shop\n")
	s := u.open().sees("sigpost.yaml:2", "Try again").picture("broken-manifest")
	u.write("sigpost.yaml", "version: 1\nname: Mended\n")
	s.press("r").sees("Mended", "No request yet")
}
