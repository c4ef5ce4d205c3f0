package exchange

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"sigpost/collections"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/vault"
	"sigpost/keyring"
)

func TestPreviewDoesNotWaitForTheStore(t *testing.T) {
	secrets, entered, release := tokenpayStore(), make(chan struct{}, 9), make(chan struct{})
	secrets.before = func(context.Context) { entered <- struct{}{}; <-release }
	s, r := start(t, Config{Collection: open(t, tokenpay+"secrets: [unused]"), Store: secrets}), post("https://pay.test/v1", "")
	needs := s.Preview(r, noon).Needs
	var loads sync.WaitGroup
	for range 3 {
		loads.Go(func() { wantEqual(t, s.Load(t.Context(), needs), nil) })
	}
	<-entered
	waiting := s.Preview(r, noon)
	if waiting.Problems.Find(Loading) == nil || !strings.HasPrefix(waiting.Trace.Canonical().String(), "POST\n/v1\n") {
		t.Errorf("got %v and %q", waiting.Problems, waiting.Trace.Canonical())
	}
	close(release)
	loads.Wait()
	wantEqual(t, s.Preview(r, noon).Problems.Err(), nil)
	wantEqual(t, fmt.Sprint(secrets.asked), "[api_key secret]")
}

func TestValueReadBeforeAChangeIsNotKept(t *testing.T) {
	secrets := tokenpayStore()
	s := start(t, Config{Collection: open(t, "secrets: [secret]"), Store: secrets})
	secrets.before = func(context.Context) {
		secrets.values["/secret"], secrets.before = "new", nil
		s.ForgetSecrets()
	}
	wantEqual(t, prepare(t, s, post("https://pay.test", "{{secret}}")).Request.Body.Reveal(), "new")
}

func TestCanceledLoadIsTriedAgain(t *testing.T) {
	secrets := tokenpayStore()
	ctx, cancel := context.WithCancel(t.Context())
	secrets.before = func(context.Context) { cancel() }
	s, r := start(t, Config{Collection: open(t, tokenpay), Store: secrets}), post("https://pay.test", "")
	_, err := s.Prepare(ctx, r, noon)
	wantEqual(t, err, context.Canceled)
	wantEqual(t, prepare(t, s, r).Unsigned, false)
}

func TestSecretsThatAreNotAtHand(t *testing.T) {
	c := open(t, tokenpay)
	for _, test := range []struct {
		name, key string
		store     error
		kind      ProblemKind
		words     string
	}{
		{"optional and not set", testKey, keyring.ErrNotSet, "", ""},
		{"optional with no keyring", testKey, keyring.ErrNoKeyring, "", ""},
		{"optional and hanging", testKey, keyring.ErrUnavailable, StoreUnavailable, "SIGPOST_VAR_SECRET"},
		{"optional and locked", testKey, vault.ErrLocked, StoreLocked, "locked"},
		{"live key", "tp_live_1", keyring.ErrNotSet, SecretNotSet, "sigpost secret set secret"},
		{"live key with no keyring", "tp_live_1", keyring.ErrNoKeyring, StoreUnavailable, "keyring unavailable"},
	} {
		t.Run(test.name, func(t *testing.T) {
			s := start(t, Config{Collection: c, Store: &store{err: test.store}, Environ: []string{"SIGPOST_VAR_API_KEY=" + test.key}})
			r := post("https://pay.test", "")
			if test.kind == "" {
				wantEqual(t, prepare(t, s, r).Unsigned, true)
				return
			}
			signed := wantProblem(t, s, r, test.kind, test.words)
			wantEqual(t, signed.Problems[0].Name, "secret")
			wantEqual(t, signed.Production, test.key != testKey)
		})
	}
	r := post("https://pay.test/a/b?apikey=typed", "")
	wantProblem(t, start(t, Config{Scheme: "visa-xpay"}), r, SecretNotSet, "set SIGPOST_VAR_SECRET")
	wantProblem(t, start(t, Config{Scheme: "visa-xpay", Environ: []string{"SIGPOST_VAR_SECRET="}}), r, SecretNotSet, "empty")
	wantProblem(t, start(t, Config{Scheme: "visa-xpay", Vars: map[string]string{"secret": "s"}}), post("https://pay.test/a/b", ""), UnknownVariable, "api_key")
	wantProblem(t, start(t, Config{Scheme: "cybersource", Vars: map[string]string{"merchant_id": "m", "key_id": "k", "secret": "marker!"}}), r, CannotSign, "Base64")
}

func TestSchemeFiles(t *testing.T) {
	builtin, err := eval.Builtin("tokenpay")
	wantEqual(t, err, nil)
	variant := func(header string) string {
		return strings.ReplaceAll(builtin.Source(), "X-TokenPay-Signature", header)
	}
	outside := filepath.Join(t.TempDir(), "outside.yaml")
	write(t, outside, variant("Outside"))
	c := open(t, "", "schemes/mine.yml", variant("Mine"), "schemes/visa-xpay.yaml", variant("Own"), "schemes/bad.yaml", "name: bad\nstepz: []\n")
	s, r := start(t, Config{Collection: c, Store: tokenpayStore()}), post("https://pay.test", "")
	signs := func(s *Session, scheme, name string) {
		t.Helper()
		r.Signing.Scheme = scheme
		wantEqual(t, len(header(prepare(t, s, r), name)), 64)
	}
	signs(s, "mine", "Mine")
	signs(s, "visa-xpay", "Own")
	signs(s, "tokenpay", "X-TokenPay-Signature")
	signs(start(t, Config{Collection: c, Store: tokenpayStore(), Scheme: outside}), "mine", "Outside")
	wantEqual(t, len(s.SchemeNames()), len(eval.BuiltinNames())+2)

	write(t, filepath.Join(c.Dir, "schemes/mine.yml"), variant("Edited"))
	signs(s, "mine", "Mine")
	s.ForgetFiles()
	signs(s, "mine", "Edited")

	r.Signing.Scheme = outside
	wantProblem(t, s, r, UnknownScheme, "unknown scheme")
	r.Signing.Scheme = "bad"
	wantEqual(t, wantProblem(t, s, r, BrokenScheme, "schemes/bad.yaml:2: ").Problems[0].Line, 2)
	if _, err := s.Scheme(t.Context(), outside+".yaml"); err == nil || !strings.Contains(err.Error(), "cannot read") {
		t.Errorf("got %v", err)
	}
}

func TestSignerVerifiesWithoutARequest(t *testing.T) {
	s := start(t, Config{Collection: open(t, tokenpay), Store: tokenpayStore(), Time: noon.Time})
	request := prepare(t, s, post("https://pay.test", "{}")).Request
	signer, err := s.Signer(t.Context(), "", nil)
	wantEqual(t, err, nil)
	_, err = signer.Scheme.Verify(request, signer.Params)
	wantEqual(t, signer.Explain(err), nil)

	signer, err = start(t, Config{}).Signer(t.Context(), "stripe-webhook", nil)
	wantEqual(t, err, nil)
	request.Headers = []eval.Header{plainHeader("Stripe-Signature", "t=1,v1=00")}
	_, err = signer.Scheme.Verify(request, signer.Params)
	if problem, _ := errors.AsType[*Problem](signer.Explain(err)); problem == nil || problem.Kind != SecretNotSet {
		t.Errorf("got %v", signer.Explain(err))
	}
}

func TestSwappingTheCollection(t *testing.T) {
	s := start(t, Config{Collection: open(t, "environments: {a: {}, b: {}}"), Environment: "b"})
	r := post("https://pay.test", "{{v}}")
	s.SetCollection(open(t, "environments: {a: {}, b: {variables: {v: B}}}"))
	wantEqual(t, prepare(t, s, r).Request.Body.Reveal(), "B")
	s.SetCollection(open(t, "environments: {c: {}}", "f/_folder.yaml", "headers: {{"))
	wantEqual(t, s.SetEnvironment("b") == nil, false)
	wantEqual(t, s.SecretKey("x"), keyring.Key{Collection: "abc", Environment: "c", Name: "x"})
	signed := wantProblem(t, s, &collections.Request{Path: "f/r.yaml", URL: "https://pay.test"}, BadFile, "f/_folder.yaml")
	wantEqual(t, signed.Mutating() || slices.ContainsFunc(signed.Request.Headers, named("Content-Length")), false)
}

func TestEverySchemeAsksOnlyForWhatIsMissing(t *testing.T) {
	c := open(t, "")
	for _, name := range eval.BuiltinNames() {
		t.Run(name, func(t *testing.T) {
			secrets := &store{values: map[string]string{}}
			s := start(t, Config{Collection: c, Store: secrets, Scheme: name})
			r, keys := sampleFor(t, name)
			loading := s.Preview(r, noon)
			unset, _ := s.Prepare(t.Context(), r, noon)
			for _, signed := range []*Signed{loading, unset} {
				if len(signed.Trace) == 0 || signed.Problems.Find(CannotSign) != nil || signed.Problems.Find(Loading, SecretNotSet, UnknownVariable) == nil {
					t.Errorf("%d steps, and problems %v", len(signed.Trace), signed.Problems)
				}
			}
			row := map[string]string{}
			for _, input := range unset.Resolved.Inputs {
				sample, sampled := keys[input.Name]
				switch {
				case !sampled:
				case input.Key == "" && input.Secret && name != "adyen-notification" && name != "redsys": // theirs have a fixed form
					secrets.values["/"+input.Name] = "markerMarker"
				case input.Secret:
					secrets.values["/"+input.Name] = sample
				default:
					row[input.Name] = sample
				}
			}
			s.SetRow(row)
			s.ForgetSecrets()
			signed := prepare(t, s, r)
			_, err := signed.Resolved.Scheme.Verify(signed.Request, signed.Params)
			wantEqual(t, err == nil, !signed.Unsigned)
			wantNoMarker(t, signed, signed.Raw())
		})
	}
}

// sampleFor returns a request that suits a scheme, and values for its variables.
func sampleFor(t *testing.T, name string) (*collections.Request, map[string]string) {
	t.Helper()
	scheme, err := eval.Builtin(name)
	wantEqual(t, err, nil)
	test := slices.Concat(scheme.Definition().Tests, scheme.Definition().OtherTests)[0]
	values := map[string]string{}
	for _, v := range test.Variables {
		values[v.Name] = v.Value
	}
	if test.Received || test.Body == "" && name != "wsse-usernametoken" {
		test.Body = `{"encData1":{"a":1}}`
	}
	var headers []string
	for _, h := range test.Headers {
		headers = append(headers, h.Name, h.Value)
	}
	return post(test.URL, test.Body, headers...), values
}

func TestTheSuggestedCommandQuotesTheEnvironment(t *testing.T) {
	c := open(t, "secrets: [token]\nenvironments: {'my $(env)': {}}")
	s := start(t, Config{Collection: c, Store: &store{}})
	wantProblem(t, s, post("https://pay.test", "{{token}}"), SecretNotSet, "`sigpost secret set token --env 'my $(env)'`")
}

func TestABrokenFolderKeepsValuesMaskedUnderAnotherScheme(t *testing.T) {
	c := open(t, "", "f/_folder.yaml", "signing: {with: {secret: acme}}\nheaders: {{")
	s := start(t, Config{Collection: c, Scheme: "tokenpay", Vars: map[string]string{"acme": testSecret, "api_key": testKey}})
	r := post("https://pay.test", "{{acme}}")
	r.Path = "f/r.yaml"
	wantNoMarker(t, wantProblem(t, s, r, BadFile, "f/_folder.yaml").Raw())
}
