//go:build unix

package e2e

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"software.sslmate.com/src/go-pkcs12"
)

// closedAddress is that of a server of ours that has stopped.
func (d *desk) closedAddress() string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	d.must(err)
	d.must(listener.Close())
	return listener.Addr().String()
}

// environmentRow opens the environment's editor and presses a row.
func (d *desk) environmentRow(label string) *screen {
	d.t.Helper()
	rows := []string{"Delete", "Rename", "Its password", "PKCS#12", "Client key", "Client cert", "Trusted CA", "TLS 1.2 only", "Legacy TLS", "Verify TLS", "Proxy", "Production", "Add a variable"}
	return d.do("Edit this environment").press("end").press(slices.Repeat([]string{"up"}, slices.Index(rows, label))...).press("enter")
}

func TestEnvironmentIsMadeEditedRenamedWithItsSecretsAndDeleted(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", "name: Pay\nurl: '{{base_url}}/{{shop}}/{{pin}}'\n")
	d.press("ctrl+e").sees("production").picture("environments").answer("new env").answer("live").sees("there is one of that name").press("ctrl+a").answer("stage")
	d.sees("Environment stage").press("down", "enter").answer("shop").answer("s1").sees("s1").press("enter").answer("s2").sees("s2").picture("environment").press("esc")
	d.enterSecret("pin", "stage-secret")
	d.same("the target", d.sent("y").target, "/s2/stage-secret")
	d.environmentRow("Rename").answer("uat").sees("Shop ▸ uat", "with 1 secret")
	d.same("the target", d.sent("y").target, "/s2/stage-secret")
	d.notInFile("sigpost.yaml", "stage")
	d.environmentRow("Production").press("esc").sees("PRODUCTION")
	d.environmentRow("Delete").press("y").sees("Shop ▸ test")
	d.notInFile("sigpost.yaml", "uat")
}

func TestSecretIsChangedRotatedAndDeleted(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", "name: Pay\nurl: '{{base_url}}/{{pin}}'\n")
	d.enterSecret("pin", "first-value")
	d.press("ctrl+g", "enter").sees("Rotate it").picture("secret-choices").press("c").answer("second-value").press("r").sees("is kept").press("esc")
	d.same("the target", d.sent("y").target, "/second-value")
	d.press("ctrl+g", "enter", "r").answer("third-value").sees("Rotated pin").press("esc")
	d.sendsTarget("/third-value")
	d.press("ctrl+g", "delete", "y").sees("Deleted pin").press("esc", "ctrl+r").sees("Type or paste this secret").press("esc").quit()
	d.neverWritten("first-value", "second-value", "third-value")
}

func TestFolderAndCollectionHandDownSettingsButNoCredential(t *testing.T) {
	d := openDesk(t, "", "box/pay.yaml", "name: Pay\nurl: '{{base_url}}/{{shop}}'\n")
	d.do("Collection settings").press("down", "enter").answer("bearer").press("down", "enter").answer("shared-token").press("r").sees("{{token}}")
	d.press("down", "enter").answer("shop").answer("outer").press("end", "enter").answer("Market").sees("Market ▸ test").picture("collection-settings").press("esc")
	d.press("alt+1", "s", "down", "down", "enter").answer("shop").answer("inner").press("end", "enter").answer("X-API-Key").answer("folder-key").press("r").sees("{{x_api_key}}").press("esc")
	request := d.sent("y")
	d.same("the request", request.target+" "+request.header.Get("Authorization")+" "+request.header.Get("X-API-Key"), "/inner Bearer shared-token folder-key")
	d.press("s", "down", "down", "delete").sees("Removed shop, which was: inner").press("esc")
	d.sendsTarget("/outer")
	d.quit()
	d.neverWritten("shared-token", "folder-key")
}

func TestProxyIsSetInTheEnvironment(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", deskGet)
	origin := d.api.url
	d.api = d.serve(nil)
	d.environmentRow("Proxy").answer(strings.Replace(d.api.url, "//", "//me:plain@", 1)).sees("plain text").press("ctrl+a").answer(d.api.url).press("esc")
	d.sendsTarget(origin + "/pay")
}

func TestCertificatesAreSetInTheEnvironment(t *testing.T) {
	secure := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = fmt.Fprintf(w, "%s had %d certificates", r.URL.Path, len(r.TLS.PeerCertificates))
	}))
	secure.TLS, secure.Config.ErrorLog = &tls.Config{ClientAuth: tls.RequestClientCert}, log.New(io.Discard, "", 0)
	secure.StartTLS()
	t.Cleanup(secure.Close)
	d := openDesk(t, "", "pay.yaml", "name: Pay\nurl: "+secure.URL+"/\n")
	private := secure.TLS.Certificates[0].PrivateKey // the client borrows the server's pair
	key, err := x509.MarshalPKCS8PrivateKey(private)
	d.must(err)
	bundle, err := pkcs12.Modern.Encode(private, secure.Certificate(), nil, "bundle-password")
	d.must(err)
	d.write("cert.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: secure.Certificate().Raw})))
	d.write("key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})))
	d.write("both.p12", string(bundle))

	d.press("ctrl+r").sees("certificate")
	d.environmentRow("Verify TLS").sees("anyone on the way").picture("insecure").press("esc").types("a").press("ctrl+r").sees("TLS NOT VERIFIED", "/a had 0")
	d.environmentRow("Verify TLS").press("esc").gone("TLS NOT VERIFIED")
	d.environmentRow("Trusted CA").answer("cert.pem").press("esc").types("b").press("ctrl+r").sees("/ab had 0")
	d.environmentRow("Client cert").answer("cert.pem").press("down", "enter").answer("key.pem").press("esc").types("c").press("ctrl+r").sees("/abc had 1")
	d.environmentRow("Client cert").press("backspace", "enter", "down", "enter", "backspace", "enter", "down", "enter").answer("both.p12")
	d.press("down", "enter").answer("bundle-password").press("r").sees("{{p12_password}}").press("esc").types("d").press("ctrl+r", "y").sees("/abcd had 1")
	d.notInFile("sigpost.yaml", "key.pem")
	d.neverWritten("bundle-password")
}

func TestEnvironmentOverridesAVariableOfTheCollection(t *testing.T) {
	d := openDesk(t, "variables: {shop: shared}", "pay.yaml", "name: Pay\nurl: '{{base_url}}/{{shop}}'\n")
	d.do("Edit this environment").sees("From the collection", "shared").press("down", "down", "enter").answer("own").gone("From the collection").press("esc")
	d.sendsTarget("/own")
	d.onDisk("sigpost.yaml", "shop: shared", "shop: own")
}
