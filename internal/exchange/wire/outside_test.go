//go:build outside

package wire

import (
	"bufio"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"sigpost/internal/exchange/wire/wiretest"
)

// openSSLServer has a script in testdata serve in one of its ways, under a
// certificate that the openssl command makes with these arguments.
func openSSLServer(t *testing.T, way string, client wiretest.Identity, certificate ...string) (host, ca string) {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "client.pem"), []byte(client.Cert), 0o600); err != nil {
		t.Fatal(err)
	}
	issue := exec.Command("openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", "key.pem", "-out", "cert.pem", "-subj", "/CN=127.0.0.1")
	issue.Args = append(issue.Args, certificate...)
	issue.Dir = dir
	if out, err := issue.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	server := exec.CommandContext(t.Context(), "python3", "testdata/gateway.py", way, dir)
	if way == "renegotiate" || way == "http2" {
		server = exec.CommandContext(t.Context(), "node", "testdata/gateway.js", way, dir)
	}
	server.Stderr = os.Stderr
	out, err := server.StdoutPipe()
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Wait() })
	port, err := bufio.NewReader(out).ReadString('\n')
	root, readErr := os.ReadFile(filepath.Join(dir, "cert.pem"))
	if err != nil || readErr != nil {
		t.Fatal(err, readErr)
	}
	return "127.0.0.1:" + strings.TrimSpace(port), string(root)
}

const withAddress = "-addext=subjectAltName=IP:127.0.0.1"

func TestOutsideRenegotiationForAClientCertificate(t *testing.T) {
	user := wiretest.NewIdentity(t, "user", time.Hour)
	host, ca := openSSLServer(t, "renegotiate", user, withAddress)
	client := newClient(t)
	for _, body := range []string{"x", "again", strings.Repeat("x", 200_000)} {
		got := mustDo(t, client, post("https", host, body), Options{TLS: TLS{CA: ca, Cert: user.Cert, Key: user.Key}})
		if got.Body != "hello user" {
			t.Errorf("got %q", got.Body)
		}
	}
	_, err := client.Do(t.Context(), post("https", host, "x"), Options{TLS: TLS{CA: ca}})
	wantError(t, err, Certificate, false, "wants a client certificate")
}

func TestOutsideAFailedRenegotiationIsNotReportedAsSent(t *testing.T) {
	stranger := wiretest.NewIdentity(t, "stranger", time.Hour)
	pair := filepath.Join(t.TempDir(), "pair.pem")
	if err := os.WriteFile(pair, []byte(stranger.Cert+stranger.Key), 0o600); err != nil {
		t.Fatal(err)
	}
	server := exec.CommandContext(t.Context(), "openssl", "s_server", "-accept", "127.0.0.1:0", "-tls1_2", "-verify_return_error", "-cert", pair)
	commands, inErr := server.StdinPipe()
	out, outErr := server.StdoutPipe()
	if err := errors.Join(inErr, outErr, server.Start()); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Wait() })
	hosts := make(chan string, 1)
	go func() {
		defer close(hosts)
		for lines := bufio.NewScanner(out); lines.Scan(); {
			if host, found := strings.CutPrefix(lines.Text(), "ACCEPT "); found {
				hosts <- host
			}
			if strings.HasPrefix(lines.Text(), "POST ") {
				_, _ = io.WriteString(commands, "R\n") // renegotiate, and ask for a certificate
			}
		}
	}()
	options := Options{Timeout: 20 * time.Second, TLS: TLS{Insecure: true, Cert: stranger.Cert + stranger.Key}}
	_, err := newClient(t).Do(t.Context(), post("https", <-hosts, "x"), options)
	wantError(t, err, Certificate, false, "refused the client certificate")
}

func TestOutsideGatewaysAreNamedForWhatTheyAre(t *testing.T) {
	user := wiretest.NewIdentity(t, "user", time.Hour)
	for name, c := range map[string]struct {
		way         string
		certificate []string
		kind        Kind
		sent        bool
		words       string
		cure        *TLS
	}{
		"RSA key exchange": {"AES256-GCM-SHA384", []string{withAddress}, Handshake, false, "RSA key exchange", &TLS{Legacy: true}},
		"CBC-SHA256":       {"ECDHE-RSA-AES128-SHA256", []string{withAddress}, Handshake, false, "CBC with SHA-256", &TLS{Legacy: true}},
		"negative serial":  {"plain", []string{withAddress, "-set_serial", "-5"}, Certificate, false, "negative serial", &TLS{Legacy: true}},
		"a name in CN":     {"plain", nil, Certificate, false, "only in CN", &TLS{Insecure: true}},
		"HTTP/2":           {"http2", []string{withAddress}, Handshake, false, "only HTTP/2", nil},
		"post-handshake":   {"late", []string{withAddress}, Dropped, true, "post-handshake authentication", &TLS{Only12: true}},
	} {
		t.Run(name, func(t *testing.T) {
			host, ca := openSSLServer(t, c.way, user, c.certificate...)
			send := func(settings TLS) error {
				settings.CA = ca
				settings.Cert = user.Cert + user.Key
				_, err := newClient(t).Do(t.Context(), post("https", host, "x"), Options{TLS: settings})
				return err
			}
			wantError(t, send(TLS{}), c.kind, c.sent, c.words)
			if c.cure == nil {
				return
			}
			if err := send(*c.cure); err != nil {
				t.Errorf("the cure fails: %v", err)
			}
		})
	}
}
