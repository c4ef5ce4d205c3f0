package service_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/service"
	"sigpost/keyring"
)

// till is a user with a collection, a keyring and a gateway of their own.
type till struct {
	t       *testing.T
	dir     string
	state   string
	keyring *faultyKeyring
	asker   *scriptedAsker
	gateway *recorder
}

// newTill makes a collection from the end of its manifest, and pairs of file
// name and content. Its environments test and live lead to the gateway.
func newTill(t *testing.T, manifest string, files ...string) *till {
	t.Helper()
	t.Setenv("XDG_DATA_HOME", t.TempDir()) // away from the real encrypted file
	t.Setenv("SIGPOST_STORE", "")
	t.Setenv("SIGPOST_PASSPHRASE", "")
	k := &till{
		t:       t,
		dir:     t.TempDir(),
		state:   t.TempDir(),
		keyring: &faultyKeyring{Store: keyring.Memory()},
		asker:   &scriptedAsker{},
		gateway: newRecorder(t),
	}
	k.pointAt(k.gateway.url, manifest)
	for pair := range slices.Chunk(files, 2) {
		k.write(pair[0], pair[1])
	}
	return k
}

func (k *till) pointAt(url, manifest string) {
	k.write("sigpost.yaml", fmt.Sprintf(`version: 1
id: till
environments:
  test: {variables: {base_url: "%[1]s"}}
  live: {variables: {base_url: "%[1]s"}, production: true}
%s
`, url, manifest))
}

func (k *till) must(err error) {
	k.t.Helper()
	if err != nil {
		k.t.Fatal(err)
	}
}

func (k *till) same(what string, got, want any) {
	k.t.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		k.t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func (k *till) says(what string, got any, want string) {
	k.t.Helper()
	if !strings.Contains(fmt.Sprint(got), want) {
		k.t.Errorf("%s is %q, want %q in it", what, fmt.Sprint(got), want)
	}
}

func (k *till) write(name, content string) {
	k.t.Helper()
	path := filepath.Join(k.dir, name)
	k.must(os.MkdirAll(filepath.Dir(path), 0o700))
	k.must(os.WriteFile(path, []byte(content), 0o600))
}

func (k *till) read() *collections.Collection {
	k.t.Helper()
	c, err := collections.Open(k.dir)
	k.must(err)
	return c
}

// open is a new start of sigpost.
func (k *till) open(environment string) *service.Service {
	k.t.Helper()
	user := service.NewUser(service.UserOptions{Asker: k.asker, Keyring: k.keyring, StateRoot: k.state})
	svc, err := user.Open(k.read(), service.Settings{Environment: environment})
	k.must(err)
	k.t.Cleanup(svc.Close)
	return svc
}

// reload does what the composer does when a file changes.
func (k *till) reload(svc *service.Service) {
	svc.Session().SetCollection(k.read())
	svc.Session().ForgetFiles()
}

func (k *till) store(svc *service.Service, name, value string) {
	k.t.Helper()
	_, err := svc.SetSecret(k.t.Context(), name, keyring.NewSecret(value))
	k.must(err)
}

func (k *till) prepare(svc *service.Service, path string) *exchange.Signed {
	k.t.Helper()
	signed, err := svc.Session().Prepare(k.t.Context(), svc.Collection().Request(path), exchange.TimeAndSeed{})
	k.must(err)
	return signed
}

func (k *till) send(svc *service.Service, path string) *service.Outcome {
	k.t.Helper()
	return svc.Send(k.t.Context(), k.prepare(svc, path))
}

// faultyKeyring fails with its error while it has one.
type faultyKeyring struct {
	keyring.Store
	err error
}

func (f *faultyKeyring) Get(ctx context.Context, key keyring.Key) (keyring.Secret, error) {
	if f.err != nil {
		return keyring.Secret{}, f.err
	}
	return f.Store.Get(ctx, key)
}

func (f *faultyKeyring) Set(ctx context.Context, key keyring.Key, secret keyring.Secret) error {
	if f.err != nil {
		return f.err
	}
	return f.Store.Set(ctx, key, secret)
}

// scriptedAsker is nobody, except for the questions that it has an answer to.
type scriptedAsker struct {
	service.Unattended
	approve func(service.SendQuestion) error
	place   service.Place
	browse  func(address string) error
	asked   []service.SendQuestion
}

func (a *scriptedAsker) ApproveSend(_ context.Context, question service.SendQuestion) error {
	if a.approve == nil {
		return service.ErrUnattended
	}
	a.asked = append(a.asked, question)
	return a.approve(question)
}

func (a *scriptedAsker) ChooseStore(context.Context, service.StoreQuestion) (service.Place, error) {
	if a.place == "" {
		return "", service.ErrUnattended
	}
	return a.place, nil
}

func (a *scriptedAsker) SignIn(_ context.Context, question service.SignInQuestion) error {
	if a.browse == nil {
		return service.ErrUnattended
	}
	return a.browse(question.URL)
}

func (a *scriptedAsker) agreeToAll() { a.approve = func(service.SendQuestion) error { return nil } }

// recorder is a loopback server that notes each request in a line.
type recorder struct {
	*http.ServeMux
	url  string
	mu   sync.Mutex
	seen []string
}

func newRecorder(t *testing.T) *recorder {
	r := &recorder{ServeMux: http.NewServeMux()}
	r.HandleFunc("/", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, `{"id":"from-server"}`) })
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		line := fmt.Sprintln(request.URL.Path, request.Header.Get("Authorization"), request.Header.Get("Cookie"))
		r.mu.Lock()
		r.seen = append(r.seen, strings.Join(strings.Fields(line), " "))
		r.mu.Unlock()
		r.ServeHTTP(w, request)
	}))
	t.Cleanup(server.Close)
	r.url = server.URL
	return r
}

// take returns the requests since the last call.
func (r *recorder) take() string {
	r.mu.Lock()
	defer r.mu.Unlock()
	seen := strings.Join(r.seen, " | ")
	r.seen = nil
	return seen
}
