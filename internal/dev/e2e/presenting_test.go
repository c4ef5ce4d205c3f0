//go:build unix

package e2e

import (
	"io"
	"net/http"
	"regexp"
	"strings"
	"testing"
)

func TestTourFromStartToFinish(t *testing.T) {
	t.Parallel()
	for name, light := range map[string]bool{"dark": false, "light": true} {
		t.Run(name, func(t *testing.T) {
			atBothSizes(t, func(u *user) {
				u.window.Light = light
				s := u.open("demo").sees("1/7", "Type anything", "esc hides").types("7").sees("2/7", "ctrl+r").picture("tour-typed")
				s.press("ctrl+r").sees("201 Created", "3/7", "F5").picture("tour-sent")
				s.press("f5", "right").sees("step 2 of 3", "4/7", "F6").gone("esc hides").picture("tour-walk")
				s.press("f6").sees("Send with one mistake").picture("tour-mistakes").press("enter").sees("401 Unauthorized", "✗ body").picture("tour-broken")
				s.press("esc").sees("5/7", "ctrl+o").press("ctrl+o").answer("cybersource pay").sees("Cybersource", "step 1 of", "6/7", "F7")
				s.press("f7").answer("python").sees("Python program", "import ").press("pgdown").picture("tour-code")
				s.press("esc").sees("7/7", "That was the tour").press("ctrl+p", "esc").gone("7/7")
				s.press("esc").do("start the tour").sees("1/7").press("esc").gone("1/7")
			})
		})
	}
}

// The values are those that Worldpay publishes for its example.
func TestWalkMatchesWorldpaysExample(t *testing.T) {
	const (
		raw     = `57e988a9-f9b7-4e42-abc5-28fbad57d121|mySecretPassword|2021-07-01T14:47:08Z|123abc|api/tokens|POST|{↵"cardDetails": {↵"cardNumber": "4111111111111111"↵},`
		trimmed = `57E988A9-F9B7-4E42-ABC5-28FBAD57D121|MYSECRETPASSWORD|2021-07-01T14:47:08Z|123ABC|API/TOKENS|POST|{"CARDDETAILS":{"CARDNUMBER":"4111111111111111"},` +
			`"OUTPUTTOKENPROVIDERPROFILEIDS":["MYPROFILE"],"TOKEN":{"PAYLOADTYPE":"CARD"}}`
		encoded = "NTdFOTg4QTktRjlCNy00RTQyLUFCQzUtMjhGQkFENTdEMTIxfE1ZU0VDUkVUUEFTU1dPUkR8MjAyMS0wNy0wMVQxNDo0NzowOFp8MTIzQUJDfEFQSS9UT0tFTlN8UE9TVHx7IkNBUkRERVRBSUxT" +
			"Ijp7IkNBUkROVU1CRVIiOiI0MTExMTExMTExMTExMTExIn0sIk9VVFBVVFRPS0VOUFJPVklERVJQUk9GSUxFSURTIjpbIk1ZUFJPRklMRSJdLCJUT0tFTiI6eyJQQVlMT0FEVFlQRSI6IkNBUkQifX0="
		signature = "18d33c5b2d91a98a0612c2f956263597ae1609f503c6d8e269b6b449657b465d"
	)
	u := newUser(t)
	u.window.Height = 50
	s := u.open("demo").sees("Create payment").press("ctrl+o").answer("worldpay tokenise").press("f5", "e").sees("Example: Worldpay's published POST")
	for _, output := range []string{raw, strings.ToUpper(raw), trimmed, encoded, signature} {
		s.seesWrapped("Output " + output).press("right")
	}
	s.sees("signature: " + signature).press("e").sees("d6002963bb7475491f7aa0ca65df0ad7c53f5bda1d735dec1226fd638c187ca7")
	s.press("ctrl+o").answer("ixopay debit").sees("IXOPAY", "step 1 of").gone("Example:")
}

func TestWalkStaysLiveUnderEdits(t *testing.T) {
	atBothSizes(t, func(u *user) {
		s := u.serve(nil).openTill("tokenpay", "method: POST\nbody: x", "--time", "2024-01-02T03:04:05Z")
		signatureOf := func(body string) string { return tillHMAC(tillSecret, tillCanonical("/v1/pay", "1704164645", body)) }
		s.press("f5", "3").sees("step 3 of 3", "The key is the secret's own bytes", "Input", "HMAC-SHA256", signatureOf("x"))
		s.press("tab").types("y").sees(signatureOf("yx")).picture("walk-edit").press("esc").sees("Signature", "Response")
	})
}

func TestBreakEveryVendorInEveryWay(t *testing.T) {
	t.Parallel()
	entry := regexp.MustCompile(`┃ ([A-Z].*\S)  +([a-z-]+) ┃`)
	for _, request := range []string{"tokenpay create", "visa create", "cybersource pay by", "worldpay tokenise", "ixopay debit"} {
		t.Run(request, func(t *testing.T) {
			s := newUser(t).open("demo").sees("Create payment").press("ctrl+o").answer(request).press("ctrl+r").sees("Checks ✓")
			s.press("f6").sees("Change the body after signing", "Sign with a clock that is", "Sign the path", "enter choose")
			for _, mistake := range entry.FindAllStringSubmatch(s.Screen(), -1) {
				s.sees("Send with one mistake").answer(mistake[1]).sees("Sent with one mistake: "+mistake[1], "401 Unauthorized", "✗ "+mistake[2]).press("enter")
			}
			s.press("esc").gone("mistake").sees("Checks ✓").gone("unsaved")
		})
	}
}

func TestBreakReplaysANonceOnceOneIsUsed(t *testing.T) {
	s := newUser(t).open("demo").sees("Create payment").press("ctrl+o").answer("worldpay tokenise").sees("worldpay-tms")
	s.press("f6").answer("replay").sees("Replay the last nonce: have it accepted once first").press("esc").gone("Replay")
	nonce := s.captures(`nonce: (\w{16})`)
	s.press("ctrl+r").sees("200 OK").press("f6").answer("replay").sees("401 Unauthorized", "✗ replay", nonce).picture("replay")
}

func TestBreakLeavesTheRequestAlone(t *testing.T) {
	gateway := newUser(t).serve(nil)
	s := gateway.openTill("tokenpay", "method: POST\nbody: amount=10")
	saved := s.read("pay.yaml")
	s.press("f6").answer("change the body").sees("200 OK", "accepted it all the same").press("esc", "ctrl+r").sees(`"ok": true`, "amount=10").quit()
	if broken, sound := gateway.next().body, gateway.next().body; broken != "amount=90" || sound != "amount=10" || s.read("pay.yaml") != saved {
		t.Errorf("sent %q and then %q, and the file is:\n%s", broken, sound, s.read("pay.yaml"))
	}
}

func TestPresenterModeMasksEchoes(t *testing.T) {
	const card = "4012888888881881"
	s := newUser(t).roomy().serve(func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.WriteString(w, `{"pan":"`+card+`","cvv":"7391","auth":"`+r.Header.Get("Authorization")+`"}`)
	}).openTill("tokenpay", "method: POST\nbody: 'number="+card+"'", "--present")
	s.sees("PRESENTING").press("f9").sees("not in presenter mode").press("ctrl+r").sees(`"pan": "••••••••••••1881"`, `"cvv": "••••"`, `"auth": "Bearer ••`).picture("presenting")
	s.press("f7").answer("curl").sees("--data-binary").press("esc")
	for _, hidden := range []string{card, `"7391"`, tillSecret, "till0451"} {
		if strings.Contains(s.Output(), hidden) {
			t.Errorf("the audience saw %s", hidden)
		}
	}
	s.do("presenter").gone("PRESENTING").sees(`"pan": "`+card, `"cvv": "7391"`, `"auth": "Bearer ••`)
}

func TestExportInEveryFormat(t *testing.T) {
	s := newUser(t).serve(nil).openTill("tokenpay", "method: POST\nbody: amount=10")
	for _, format := range [][3]string{
		{"curl", "request.sh", "--data-binary"}, {"raw http", "request.http", "POST /v1/pay HTTP/1.1"}, {"go prog", "main.go", "package main"},
		{"python", "request.py", "import hmac"}, {"node", "request.mjs", "node:crypto"}, {"java", "Request.java", "javax.crypto.Mac"}, {"worksheet", "worksheet.md", "## "},
	} {
		s.press("f7").answer(format[0]).sees("y copy").press("s").sees("› " + format[1]).press("enter").sees("Saved")
		text := s.read(format[1])
		if !strings.Contains(text, format[2]) || strings.Contains(text, tillSecret) || strings.Contains(text, "till0451") {
			t.Errorf("%s is:\n%s", format[1], text)
		}
		s.press("y").hasCopied(text).press("esc").gone("y copy")
	}
}
