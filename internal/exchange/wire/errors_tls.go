package wire

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"slices"
	"strings"
	"time"

	"sigpost/internal/scheme/keys"
)

const (
	useLegacy = "if you accept that, set the environment's tls.legacy to true"
	useOnly12 = `set the environment's tls.max_version to "1.2"`
	onlyHTTP2 = " speaks only HTTP/2, and sigpost speaks HTTP/1.1; ask for an address that takes HTTP/1.1, or use a proxy that does"
	lateAuth  = "TLS 1.3 post-handshake authentication, which sigpost lacks; " + useOnly12
)

// probeLimit bounds the second handshake that finds out why the first failed.
const probeLimit = 5 * time.Second

func (t *trip) tlsFailure(ctx context.Context, err error) (Kind, string) {
	if fault := t.certificateFault(err); fault != "" {
		return Certificate, fault
	}
	if _, ok := errors.AsType[tls.RecordHeaderError](err); ok {
		return Handshake, t.peer() + " does not speak TLS; try http:// or another port"
	}
	switch text := err.Error(); {
	case t.certificateAsked():
		return Certificate, t.clientCertificateFault(err)
	case strings.Contains(text, "no application protocol"), strings.Contains(text, "unadvertised ALPN"):
		return Handshake, t.peer() + onlyHTTP2
	case strings.Contains(text, "protocol version") && t.options.TLS.Only12:
		return Handshake, t.peer() + " does not offer TLS 1.2; remove the environment's tls.max_version"
	case strings.Contains(text, "protocol version"):
		return Handshake, fmt.Sprintf("the TLS handshake with %s failed (%s); the server must offer TLS 1.2 or later", t.peer(), t.detail(err))
	}
	if suite := t.legacySuite(ctx); suite != "" {
		weakness := "CBC with SHA-256"
		if strings.HasPrefix(suite, "TLS_RSA_") {
			weakness = "RSA key exchange, which has no forward secrecy"
		}
		return Handshake, fmt.Sprintf("%s offers only %s (%s); %s", t.peer(), weakness, suite, useLegacy)
	}
	return Handshake, fmt.Sprintf("the TLS handshake with %s failed (%s); it may offer only cipher suites that sigpost lacks, "+
		"such as DHE, or not admit this computer", t.peer(), t.detail(err))
}

// certificateFault says what is wrong with the server's certificate, if anything.
func (t *trip) certificateFault(err error) string {
	certificate := "the certificate of " + t.peer()
	if mismatch, ok := errors.AsType[x509.HostnameError](err); ok {
		c := mismatch.Certificate
		if len(c.DNSNames)+len(c.IPAddresses) == 0 && isNamed(c.Subject.CommonName, mismatch.Host) {
			return certificate + " has its name only in CN, and a subject alternative name is required; " +
				"ask for a new certificate, or for a test server set tls.insecure"
		}
		return certificate + " is for another name; check the host in the URL"
	}
	if invalid, ok := errors.AsType[x509.CertificateInvalidError](err); ok && invalid.Reason == x509.Expired {
		return certificate + " has expired or is not valid yet; check this computer's clock"
	}
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		return fmt.Sprintf("%s is not trusted (%s); set the environment's tls.ca to its issuer", certificate, t.detail(err))
	}
	if strings.Contains(err.Error(), errNegativeSerial.Error()) {
		return certificate + " has a negative serial number, which RFC 5280 forbids; " + useLegacy
	}
	return ""
}

func isNamed(pattern, host string) bool {
	_, domain, _ := strings.Cut(host, ".")
	return strings.EqualFold(pattern, host) || strings.EqualFold(pattern, "*."+domain)
}

func (t *trip) clientCertificateFault(err error) string {
	if t.conn.identity == nil {
		return t.peer() + " wants a client certificate; set the environment's tls.cert and tls.key, or tls.pkcs12"
	}
	if stale := keys.CheckDates(t.conn.identity.Leaf, time.Now()); stale != nil {
		return t.peer() + " refused the client certificate: " + stale.Error()
	}
	return fmt.Sprintf("%s refused the client certificate (%s); check that it is current and for this server", t.peer(), t.detail(err))
}

var errProbed = errors.New("probed")

// legacySuite returns the cipher suite that the server would take under
// tls.legacy. The handshake that finds out stops before it offers a certificate.
func (t *trip) legacySuite(ctx context.Context) (suite string) {
	if t.options.TLS.Legacy || t.conn == nil {
		return ""
	}
	config, err := t.options.TLS.Anonymous().config()
	if err != nil {
		return ""
	}
	ctx, cancel := context.WithTimeout(ctx, probeLimit)
	defer cancel()
	probe := &trip{request: t.request, options: t.options}
	probe.options.Progress = nil
	probe.adjust = func(config *tls.Config) {
		config.InsecureSkipVerify = true
		config.CipherSuites = legacySuites()
		config.VerifyConnection = func(state tls.ConnectionState) error {
			if slices.ContainsFunc(tls.InsecureCipherSuites(), func(s *tls.CipherSuite) bool { return s.ID == state.CipherSuite }) {
				suite = tls.CipherSuiteName(state.CipherSuite)
			}
			return errProbed
		}
	}
	_, _ = probe.dial(ctx, t.conn.route, config) // it always fails
	return suite
}

func (t *trip) certificateAsked() bool { return t.conn != nil && t.conn.certificateAsked }

// refusedLate reports whether the handshake failed after the request was written.
// TLS 1.3 lets a client write before its certificate is judged, and a server that
// renegotiates asks for it only on seeing the request.
func (t *trip) refusedLate(err error) bool {
	if t.stage != awaitingHead || !t.certificateAsked() {
		return false
	}
	state := t.conn.tlsState()
	if !state.HandshakeComplete {
		return true
	}
	alert, ok := errors.AsType[*net.OpError](err)
	if !ok || alert.Op != "remote error" {
		return false
	}
	return slices.ContainsFunc([]string{"certificate", "handshake failure", "access denied", "error decrypting message"},
		func(words string) bool { return strings.Contains(alert.Error(), words) })
}

// lateAuthHint speaks up if a TLS 1.3 server never asked for the client
// certificate. One that meant to ask later can only refuse or hang up.
func (t *trip) lateAuthHint() string {
	if t.conn.identity == nil || t.conn.everAsked || t.conn.tlsState().Version != tls.VersionTLS13 {
		return ""
	}
	return "the server never asked for the client certificate, so it may want " + lateAuth
}

func isLateCertificateRequest(err error) bool {
	return strings.Contains(err.Error(), "unexpected handshake message of type *tls.certificateRequestMsgTLS13")
}
