package exchange

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange/wire/wiretest"
	"sigpost/keyring"
)

const (
	testKey    = "tp_test_keyMarker"
	testSecret = "secretMarker-0123"
)

var (
	noon = TimeAndSeed{Time: time.Date(2026, 3, 4, 12, 0, 0, 5e6, time.UTC), Seed: [32]byte{1}}
	fine = wiretest.Response("200 OK", "fine")
)

// store is a secret store that records what it is asked.
type store struct {
	keyring.Store
	mu sync.Mutex
	// values are keyed by environment, a slash and name.
	values map[string]string
	asked  []string
	err    error
	before func(context.Context)
}

func (s *store) Get(ctx context.Context, key keyring.Key) (keyring.Secret, error) {
	s.mu.Lock()
	s.asked = append(s.asked, key.Name)
	value, found := s.values[key.Environment+"/"+key.Name]
	s.mu.Unlock()
	if s.before != nil {
		s.before(ctx)
	}
	switch {
	case ctx.Err() != nil:
		return keyring.Secret{}, ctx.Err()
	case s.err != nil:
		return keyring.Secret{}, s.err
	case !found:
		return keyring.Secret{}, keyring.ErrNotSet
	}
	return keyring.NewSecret(value), nil
}

func tokenpayStore() *store {
	return &store{values: map[string]string{"/api_key": testKey, "/secret": testSecret}}
}

// open makes a collection from its manifest and pairs of file name and content.
func open(t testing.TB, manifest string, files ...string) *collections.Collection {
	t.Helper()
	dir := t.TempDir()
	files = append(files, "sigpost.yaml", "version: 1\nid: abc\nname: Shop\n"+manifest)
	for i := 0; i < len(files); i += 2 {
		write(t, filepath.Join(dir, files[i]), files[i+1])
	}
	c, err := collections.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func write(t testing.TB, path, content string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
}

func start(t testing.TB, config Config) *Session {
	t.Helper()
	s, err := NewSession(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

// post makes a request from its URL, body and pairs of header name and value.
func post(url, body string, headers ...string) *collections.Request {
	r := &collections.Request{Path: "r.yaml", Name: "Pay", Method: "POST", URL: url, Body: collections.Body{Text: body}}
	for i := 0; i < len(headers); i += 2 {
		r.Headers = append(r.Headers, collections.Field{Name: headers[i], Value: headers[i+1]})
	}
	return r
}

func prepare(t testing.TB, s *Session, r *collections.Request) *Signed {
	t.Helper()
	signed, err := s.Prepare(t.Context(), r, noon)
	if err != nil {
		t.Fatal(err)
	}
	return signed
}

func send(t testing.TB, s *Session, r *collections.Request) *Exchange {
	t.Helper()
	e := s.Send(t.Context(), prepare(t, s, r), nil)
	if e.Err != nil {
		t.Fatal(e.Err)
	}
	return e
}

func wantProblem(t *testing.T, s *Session, r *collections.Request, kind ProblemKind, words string) *Signed {
	t.Helper()
	signed, err := s.Prepare(t.Context(), r, noon)
	if err == nil || len(signed.Problems) != 1 || signed.Problems[0].Kind != kind || !strings.Contains(err.Error(), words) {
		t.Fatalf("got %v, want one %s problem with %q", signed.Problems, kind, words)
	}
	if strings.ContainsAny(err.Error(), "\r\n") {
		t.Errorf("more than one line: %q", err)
	}
	wantNoMarker(t, err)
	return signed
}

func wantNoMarker(t *testing.T, values ...any) {
	t.Helper()
	for _, value := range values {
		if shown := fmt.Sprintf("%+v %#v", value, value); strings.Contains(strings.ToLower(shown), "marker") {
			t.Errorf("a secret shows in %s", shown)
		}
	}
}

func wantEqual[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got  %#v\nwant %#v", got, want)
	}
}

func header(s *Signed, name string) string {
	value, _ := s.Request.Header(name)
	return value.Reveal()
}

// wantTokenPaySignature checks raw bytes by the vendor's rule, without the engine.
func wantTokenPaySignature(t *testing.T, raw string) {
	t.Helper()
	head, body, _ := strings.Cut(raw, "\r\n\r\n")
	_, rest, _ := strings.Cut(head, "X-TokenPay-Timestamp: ")
	timestamp, _, _ := strings.Cut(rest, "\r\n")
	line := strings.Fields(head)
	mac := hmac.New(sha256.New, []byte(testSecret))
	fmt.Fprintf(mac, "%s\n%s\n%s\n%x", line[0], line[1], timestamp, sha256.Sum256([]byte(body)))
	if !strings.Contains(head, fmt.Sprintf("X-TokenPay-Signature: %x", mac.Sum(nil))) {
		t.Errorf("the signature does not fit %q", raw)
	}
}
