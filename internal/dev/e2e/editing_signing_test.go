//go:build unix

package e2e

import (
	"crypto/hmac"
	"crypto/md5"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"fmt"
	"strings"
	"testing"
)

func deskHMAC(key, message string) string {
	mac := hmac.New(sha256.New, []byte(key))
	mac.Write([]byte(message))
	return fmt.Sprintf("%x", mac.Sum(nil))
}

func (d *desk) verifyTokenPay(r received, secret string) {
	d.t.Helper()
	canonical := fmt.Sprintf("%s\n%s\n%s\n%x", r.method, r.target, r.header.Get("X-TokenPay-Timestamp"), sha256.Sum256([]byte(r.body)))
	d.same("the signature", r.header.Get("X-TokenPay-Signature"), deskHMAC(secret, canonical))
}

func TestSchemeAndItsOptionsAreChosen(t *testing.T) {
	u := newUser(t)
	u.env = append(u.env, "SIGPOST_VAR_SECRET=shared-key", "SIGPOST_VAR_PASSWORD=api-password")
	d := u.sitDown("variables: {username: me, api_key: k}", "pay.yaml", deskPost+"body: '{}'\n")
	d.do("signing tab").sees("none; enter picks one").press("enter").sees("Cybersource").picture("schemes").answer("ixopay").sees("sha512")
	d.press("home", "down", "down", "down", "down", "enter").sees("md5").picture("signing-tab")
	r := d.sent()
	mac := hmac.New(sha512.New, []byte("shared-key"))
	fmt.Fprintf(mac, "POST\n%x\n%s\n%s\n/pay", md5.Sum([]byte("{}")), r.header.Get("Content-Type"), r.header.Get("Date"))
	d.same("the signature", r.header.Get("X-Signature"), base64.StdEncoding.EncodeToString(mac.Sum(nil)))
	d.press("ctrl+s")
	d.onDisk("pay.yaml", "ixopay", "body_hash: md5")

	d.do("Collection settings").press("enter").answer("ixopay").press("down", "enter").answer("md5").press("esc", "ctrl+n").answer("Next")
	d.sees("{{base_url}}/ ", "d41d8cd98f00") // the MD5 of no body
	d.onDisk("sigpost.yaml", "ixopay", "body_hash: md5")
}

const deskScheme = `name: acme
variables:
  secret: {secret: true}
steps:
  - name: canonical
    join: "|"
    parts:
      - verb: method
      - where: target
  - name: signature
    value: canonical | hmac_sha256(secret) | hex
headers:
  - {name: X-Acme, value: "{signature}"}
`

func TestOwnSchemeIsFollowedAsItsFileIsEdited(t *testing.T) {
	u := newUser(t)
	u.env = append(u.env, "SIGPOST_VAR_SECRET=acme-key")
	d := u.sitDown("", "pay.yaml", deskGet, "schemes/acme.yaml", deskScheme)
	d.do("Choose a signing scheme").answer("acme").sees("verb", "where")
	d.same("the signature", d.sent().header.Get("X-Acme"), deskHMAC("acme-key", "GET|/pay"))
	d.write("schemes/acme.yaml", strings.Replace(deskScheme, "verb: method", "verb: method | lowr", 1))
	d.sees("acme.yaml:8", "lowr").picture("scheme-error")
	d.write("schemes/acme.yaml", strings.Replace(deskScheme, "verb: method", "quiet: method | lower", 1))
	d.sees("quiet").gone("lowr")
	d.same("the signature", d.sent().header.Get("X-Acme"), deskHMAC("acme-key", "get|/pay"))
}
