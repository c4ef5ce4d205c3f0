package service_test

import (
	"fmt"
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
	"sigpost/internal/exchange/runner"
	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/service"
	"sigpost/keyring"
)

// newcomer has an empty keyring and nobody to ask.
func newcomer(t *testing.T) *service.User {
	t.Helper()
	t.Setenv("XDG_DATA_HOME", t.TempDir())
	return service.NewUser(service.UserOptions{Keyring: keyring.Memory(), StateRoot: t.TempDir()})
}

func openStarter(t *testing.T, user *service.User, scheme string, settings service.Settings) *service.Service {
	t.Helper()
	started, err := user.NewStarter(scheme, filepath.Join(t.TempDir(), "shop"))
	if err != nil {
		t.Fatal(err)
	}
	if problems := started.Collection.Problems; len(problems) > 0 {
		t.Fatal(problems)
	}
	svc, err := user.Open(started.Collection, settings)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(svc.Close)
	return svc
}

// runStarter runs the whole collection, and returns what each request came to.
func runStarter(t *testing.T, svc *service.Service) (*runner.Report, []*service.Outcome) {
	t.Helper()
	var outcomes []*service.Outcome
	run := svc.PlanRun("")
	run.Sent = func(_ *collections.Request, outcome *service.Outcome) { outcomes = append(outcomes, outcome) }
	return run.Start(t.Context()), outcomes
}

func wantAllPassed(t *testing.T, svc *service.Service) []*service.Outcome {
	t.Helper()
	report, outcomes := runStarter(t, svc)
	if report.Count(runner.Passed) != len(svc.Collection().Requests()) {
		t.Errorf("the run ended with %s: %+v", report.Summary(), report.Results)
	}
	return outcomes
}

func TestEveryRequestSchemesStarterPassesInSimulation(t *testing.T) {
	user := newcomer(t)
	starters := service.Starters()
	for _, name := range eval.BuiltinNames() {
		scheme, err := eval.Builtin(name)
		if err != nil {
			t.Fatal(err)
		}
		listed := slices.ContainsFunc(starters, func(s service.Starter) bool { return s.Scheme == name })
		if listed == scheme.Definition().Callback {
			t.Errorf("%s: listed is %v", name, listed)
		}
	}
	for _, starter := range starters {
		t.Run(starter.Scheme, func(t *testing.T) {
			// A real secret in the process must not get in the way.
			settings := service.Settings{Environment: "simulation", Environ: []string{"SIGPOST_VAR_SECRET=a real one"}}
			svc := openStarter(t, user, starter.Scheme, settings)
			for _, outcome := range wantAllPassed(t, svc) {
				signsAnswers := outcome.Request.Resolved.Scheme.Definition().SignedResponses
				if signsAnswers != (outcome.Signature == service.ResponseVerified) || strings.Contains(outcome.SandboxNote, "not signed") {
					t.Errorf("the answer's signature is %q, with the note %q", outcome.Signature, outcome.SandboxNote)
				}
				if len(outcome.Checks) == 0 || outcome.Request.Unsigned || len(outcome.Request.Warnings)+len(outcome.Warnings) > 0 {
					t.Errorf("%s has the checks %v and the warnings %v %v", outcome.Request.Request.URL, outcome.Checks, outcome.Request.Warnings, outcome.Warnings)
				}
			}
			var shape []string
			for _, environment := range svc.Collection().Environments {
				shape = append(shape, fmt.Sprint(environment.Name, " ", environment.Production))
			}
			if got := strings.Join(shape, ", "); strings.TrimPrefix(got, "test false, ") != "simulation false, production true" {
				t.Errorf("the environments are %s", got)
			}
		})
	}
}

func TestTheSimulationRefusesAWrongSecret(t *testing.T) {
	settings := service.Settings{Environment: "simulation", Vars: map[string]string{"secret": "b3RoZXI="}}
	report, outcomes := runStarter(t, openStarter(t, newcomer(t), "cybersource", settings))
	if report.Count(runner.Passed) != 0 || outcomes[0].Response.Status != http.StatusUnauthorized {
		t.Errorf("the run ended with %s", report.Summary())
	}
}

func TestASimulationReachesNothingButLoopback(t *testing.T) {
	var keys []string
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		keys = append(keys, r.Header.Get("Authorization"))
	}))
	defer server.Close()
	svc := openStarter(t, newcomer(t), "tokenpay", service.Settings{Environment: "simulation"})
	send := func(url string) error {
		signed, err := svc.Session().Prepare(t.Context(), &collections.Request{Method: "GET", URL: url}, exchange.TimeAndSeed{})
		if err != nil {
			t.Fatal(err)
		}
		return svc.Send(t.Context(), signed).Err
	}
	if err := send("https://elsewhere.invalid/v1/payments"); !strings.Contains(fmt.Sprint(err), "a simulation sends nothing to elsewhere.invalid") {
		t.Errorf("another host gave %v", err)
	}
	if err := send(server.URL); err != nil || !slices.Equal(keys, []string{"Bearer tp_test_sandbox_key"}) {
		t.Errorf("loopback gave %v, and saw %q", err, keys)
	}
}

func TestANewStarterSaysWhyItCannotBeMade(t *testing.T) {
	user := newcomer(t)
	taken := t.TempDir()
	if err := os.WriteFile(filepath.Join(taken, "notes.txt"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"stripe-webhook": "sigpost listen --scheme stripe-webhook",
		"stripe":         "sigpost listen --scheme stripe-webhook",
		"cybersorce":     `"cybersource"`,
		"../visa":        "there is no starter",
		"Visa":           `already holds "notes.txt"`,
	} {
		if _, err := user.NewStarter(name, taken); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gave %v, want %s", name, err, want)
		}
	}
	if entries, _ := os.ReadDir(taken); len(entries) != 1 {
		t.Errorf("the directory now holds %v", entries)
	}
}

// Here the sandbox must tell the scheme from the request alone.
func TestEveryStarterPassesAtAPlainSandbox(t *testing.T) {
	var schemes sync.Map
	server, err := sandbox.Start(sandbox.Config{OnEvent: func(event sandbox.Event) { schemes.Store(event.Scheme, true) }})
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	user := newcomer(t)
	for _, starter := range service.Starters() {
		t.Run(starter.Scheme, func(t *testing.T) {
			schemes.Clear()
			settings := service.Settings{Environment: "simulation", Vars: map[string]string{"base_url": server.URL}}
			wantAllPassed(t, openStarter(t, user, starter.Scheme, settings))
			schemes.Range(func(seen, _ any) bool {
				if seen != starter.Scheme {
					t.Errorf("a request was taken for %s", seen)
				}
				return true
			})
		})
	}
}
