package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"sigpost/internal/gateway/sandbox"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/redact"
	"sigpost/internal/service"
	"sigpost/internal/text/phrase"
	"sigpost/internal/text/printable"
	"sigpost/internal/vendors"
	"sigpost/keyring"
)

type sandboxFlags struct {
	verifierFlags
	addr   string
	allow  []string
	window time.Duration
	keys   string
}

func (a *app) sandboxCommand() *cobra.Command {
	var flags sandboxFlags
	cmd := &cobra.Command{
		Use:   "sandbox",
		Short: "Run a simulated gateway that says why it refuses a request",
		Long: `Run a simulated gateway until ctrl+c. It verifies every built-in scheme, or the
one that --scheme names, and logs each request with its diagnosis. The first line
of output holds the URL. With no secret given, it takes public demo credentials.

` + credentialsHelp,
		Example: `  sigpost sandbox --addr 127.0.0.1:8402
  sigpost sandbox --scheme visa-xpay
  sigpost sandbox --scheme tokenpay --collection payments --env test
  SIGPOST_VAR_PREVIOUS_SECRET=old-secret sigpost sandbox --rotation-window 30s
  sigpost sandbox --allow 203.0.113.0/24
  sigpost sandbox --write-keys sandbox-keys`,
		Args:              takes(0, 0, "only flags"),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(cmd *cobra.Command, _ []string) error { return a.sandbox(cmd.Context(), flags) },
	}
	flags.addTo(cmd)
	addAddrFlag(cmd, &flags.addr)
	cmd.Flags().StringSliceVar(&flags.allow, "allow", nil, "refuse callers from outside this `ADDRESS|CIDR` (may be repeated)")
	cmd.Flags().DurationVar(&flags.window, "rotation-window", 0, "accept the previous secret for this `DURATION` after starting (default: 24h)")
	cmd.Flags().StringVar(&flags.keys, "write-keys", "", "write the made-up keys and certificates to `DIR`, and do not listen")
	a.addCommonFlags(cmd, "env", "var", "scheme", "option", "time", "json")
	return cmd
}

func (a *app) sandbox(ctx context.Context, flags sandboxFlags) error {
	if flags.keys != "" {
		return a.writeSandboxKeys(flags.keys)
	}
	v, err := a.sandboxVerifier(ctx, flags.verifierFlags)
	if err != nil {
		return err
	}
	config, err := a.sandboxConfig(v, flags)
	if err != nil {
		return err
	}
	log := &sandboxLog{events: make(chan sandbox.Event, sandboxBacklog)}
	config.OnEvent = log.add
	server, err := sandbox.Start(config)
	if err != nil {
		return v.Explain(err)
	}
	first := serverJSON{URL: server.URL, Simulation: true}
	if v.Scheme != nil {
		first.Scheme = v.Scheme.Name()
	}
	what := "The sandbox, a simulation of " + cmp.Or(first.Scheme, "every built-in scheme") + ", is listening"
	if err := a.announce(first, what, server.Exposed); err != nil {
		server.Close()
		return err
	}
	a.describeCredentials(v)
	printed := make(chan struct{})
	go func() {
		defer close(printed)
		a.printSandboxLog(ctx, log, v.Redactor())
	}()
	<-ctx.Done()
	server.Close()
	select {
	case <-printed:
	case <-time.After(time.Second): // nobody is reading the log
	}
	return nil
}

func (a *app) writeSandboxKeys(dir string) error {
	if err := sandbox.WriteKeys(dir); err != nil {
		return err
	}
	a.out.printf(`Wrote the sandbox's keys to %s. They are public.

  merchant.pem       the key that a plain sandbox expects you to sign with
  merchant.p12       the same in Cybersource's form; its password is %s
  merchant-p521.pem  the key for TrueLayer
  sandbox.pem        the certificate to encrypt to, and to check answers with
`, printable.Line(dir), vendors.P12Password)
	return nil
}

// sandboxVerifier returns a verifier with no scheme, and the inputs of them all,
// if neither a scheme nor a collection was named.
func (a *app) sandboxVerifier(ctx context.Context, flags verifierFlags) (*service.Verifier, error) {
	if a.scheme+flags.collection+a.environment == "" {
		svc, err := a.open(nil)
		if err != nil {
			return nil, err
		}
		return svc.EveryBuiltinVerifier(ctx)
	}
	v, err := a.openVerifier(ctx, flags)
	if err != nil {
		return nil, err
	}
	return v, v.RequireSecret()
}

func (a *app) sandboxConfig(v *service.Verifier, flags sandboxFlags) (sandbox.Config, error) {
	config := sandbox.Config{
		Addr:      flags.addr,
		Scheme:    v.Scheme,
		Variables: v.Params.Variables,
		Options:   v.Params.Options,
		Tolerance: flags.tolerance,
		Previous:  v.PreviousSecret(),
		Now:       a.now,
	}
	switch rotated := config.Previous.Secret.Reveal() != ""; {
	case rotated && (flags.window != 0 || config.Previous.Expires.IsZero()):
		config.Previous.Expires = a.now().Add(cmp.Or(flags.window, service.RotationGrace))
	case !rotated && flags.window != 0:
		return config, fmt.Errorf("--rotation-window needs a previous secret; set %s", keyring.EnvName(service.PreviousVariable))
	}
	for _, text := range flags.allow {
		prefix, err := sandbox.ParseAllow(text)
		if err != nil {
			return config, fmt.Errorf("--allow: %w", err)
		}
		config.Allow = append(config.Allow, prefix)
	}
	return config, nil
}

// describeCredentials says whose credentials are in force, and prints the demo's.
func (a *app) describeCredentials(v *service.Verifier) {
	ownKey := v.Params.Variables["private_key"].Reveal()+v.Params.Variables["public_key"].Reveal() != ""
	switch {
	case a.json:
	case ownKey:
		a.out.print("It verifies with the key that you gave.\n")
	case v.HasSecret():
		a.out.print("It verifies with the secret that you gave.\n")
	case v.Scheme == nil:
		a.out.print("It takes each scheme's demo credentials, which `sigpost sandbox --scheme NAME` prints.\n")
	default:
		a.out.print("It takes these demo credentials, which are public:\n" + demoExports(v))
	}
}

// demoExports gives a key by its file, since it is too long to print.
func demoExports(v *service.Verifier) string {
	var values, keys strings.Builder
	demo := sandbox.Credentials(v.Scheme.Name())
	for _, input := range v.Inputs {
		value := demo[input.Name]
		switch {
		case value == "" || input.From.Origin != "":
		case input.Key != "":
			fmt.Fprintf(&keys, "  export %s=\"$(cat sandbox-keys/%s)\"\n", keyring.EnvName(input.Name), vendors.KeyFileOf(value))
		default:
			fmt.Fprintf(&values, "  export %s=%s\n", keyring.EnvName(input.Name), phrase.Shell(value))
		}
	}
	if keys.Len() == 0 {
		return values.String()
	}
	return values.String() + "  sigpost sandbox --write-keys sandbox-keys\n" + keys.String()
}

// sandboxBacklog is how many events may wait for a slow reader.
const sandboxBacklog = 1024

// sandboxLog keeps the gateway answering when a script reads the first line of
// output and no more.
type sandboxLog struct {
	events  chan sandbox.Event
	dropped atomic.Int64
}

func (l *sandboxLog) add(event sandbox.Event) {
	event.Request.Body = eval.Text{} // it is not logged, and may be large
	if event.Report != nil {
		event.Report = &service.Diagnosis{Causes: slices.Clone(event.Report.Causes)}
	}
	select {
	case l.events <- event:
	default:
		l.dropped.Add(1)
	}
}

type sandboxEventJSON struct {
	eventJSON
	Scheme   string `json:"scheme"`
	Callback bool   `json:"callback"`
}

// printSandboxLog prints events until ctx has ended and none is waiting.
func (a *app) printSandboxLog(ctx context.Context, log *sandboxLog, mask *redact.Redactor) {
	for ctx.Err() == nil || len(log.events) > 0 {
		select {
		case <-ctx.Done():
		case event := <-log.events:
			if a.printSandboxEvent(event, mask) != nil {
				a.warn("the log cannot be written, so the sandbox goes on without one")
				return
			}
		}
		if len(log.events) == 0 && log.dropped.Load() > 0 {
			a.warn(fmt.Sprintf("%d requests were not logged, because the output was not read in time", log.dropped.Swap(0)))
		}
	}
}

func (a *app) printSandboxEvent(event sandbox.Event, mask *redact.Redactor) error {
	if a.json {
		common := eventJSON{Time: event.Time, Status: event.Status, Diagnosis: event.Diagnosis, Notes: event.Notes}
		return a.out.jsonLine(sandboxEventJSON{common.withRequest(event.Request, event.Report, mask), event.Scheme, event.Callback})
	}
	a.out.print(a.logLine(event.Time, event.Diagnosis == "", mask.Mask(event.String())))
	return a.out.failure()
}
