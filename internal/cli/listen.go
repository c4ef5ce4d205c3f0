package cli

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/redact"
	"sigpost/internal/service"
	"sigpost/internal/text/printable"
)

type listenFlags struct {
	verifierFlags
	addr, public string
}

func (a *app) listenCommand() *cobra.Command {
	var flags listenFlags
	cmd := &cobra.Command{
		Use:   "listen --scheme NAME|FILE",
		Short: "Receive callbacks and verify them",
		Long: `Receive callbacks, verify each, and answer as the vendor requires, until ctrl+c.
The first line of output holds the URL. With --json, each line is one object.

` + credentialsHelp,
		Example: `  sigpost listen --scheme ixopay --collection payments --addr 127.0.0.1:8403
  sigpost listen --scheme ixopay --public https://shop.example/hooks/ixopay --json`,
		Args:              takes(0, 0, "only flags"),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE:              func(cmd *cobra.Command, _ []string) error { return a.listen(cmd.Context(), flags) },
	}
	flags.addTo(cmd)
	addAddrFlag(cmd, &flags.addr)
	cmd.Flags().StringVar(&flags.public, "public", "", "the `PATH|URL` that the vendor calls, if a tunnel rewrites it on the way")
	a.addCommonFlags(cmd, "env", "var", "scheme", "option", "time", "json", "reveal")
	return cmd
}

func addAddrFlag(cmd *cobra.Command, addr *string) {
	cmd.Flags().StringVar(addr, "addr", "", "listen on `HOST:PORT` (default: a free port on 127.0.0.1)")
}

func (a *app) listen(ctx context.Context, flags listenFlags) error {
	v, err := a.openVerifier(ctx, flags.verifierFlags)
	if err != nil {
		return err
	}
	var mask *redact.Redactor
	if !a.reveal {
		mask = v.Redactor()
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	announced := make(chan struct{})
	server, err := v.Listen(service.ListenOptions{
		Addr:   flags.addr,
		Public: flags.public,
		Now:    a.now,
		OnCallback: func(event service.Callback) {
			<-announced
			if a.printCallback(event, mask) != nil {
				stop() // to go on would acknowledge callbacks that nobody sees
			}
		},
	})
	if err != nil {
		return err
	}
	defer server.Close()
	err = a.announce(serverJSON{URL: server.URL, Scheme: v.Scheme.Name()}, "Listening for "+v.Scheme.Name()+" callbacks", server.Exposed)
	close(announced)
	if err == nil {
		<-ctx.Done()
	}
	return err
}

// serverJSON is the first line that a server prints.
type serverJSON struct {
	URL        string `json:"url"`
	Scheme     string `json:"scheme,omitempty"`
	Simulation bool   `json:"simulation,omitempty"`
}

// announce prints a server's first line, which ends in its URL.
func (a *app) announce(server serverJSON, what string, exposed bool) error {
	if exposed {
		a.warn(server.URL + " can be reached from other machines, over plain HTTP; use --addr 127.0.0.1:PORT to keep it to this one")
	}
	if a.json {
		return a.out.jsonLine(server)
	}
	a.out.printf("%s at %s\n", printable.Line(what), server.URL)
	return a.out.failure()
}

// eventJSON is what the logs of listen and sandbox have in common.
type eventJSON struct {
	Time      time.Time       `json:"time"`
	Method    string          `json:"method"`
	URL       string          `json:"url"`
	Status    int             `json:"status"`
	Diagnosis string          `json:"diagnosis,omitempty"`
	Causes    []service.Cause `json:"causes"`
	Notes     []string        `json:"notes"`
}

// withRequest adds a request, less its query, which may hold keys.
func (e eventJSON) withRequest(request eval.Request, report *service.Diagnosis, mask *redact.Redactor) eventJSON {
	address, _, _ := strings.Cut(request.URL.String(), "?")
	e.Method = request.Method
	e.URL = mask.Mask(address)
	e.Diagnosis = mask.Mask(e.Diagnosis)
	e.Causes = []service.Cause{}
	e.Notes = listOf(e.Notes)
	if report != nil {
		report.Mask(mask)
		e.Causes = report.Causes
	}
	return e
}

type callbackJSON struct {
	eventJSON
	Valid          bool `json:"valid"`
	PreviousSecret bool `json:"previous_secret"`
	bodyJSON
	OpenedBody string   `json:"opened_body,omitempty"`
	NotCovered []string `json:"not_covered,omitempty"`
}

func (a *app) printCallback(event service.Callback, mask *redact.Redactor) error {
	body := mask.Mask(a.shown(event.Request.Body))
	opened := mask.Mask(a.shown(event.Opened))
	if a.json {
		common := eventJSON{Time: event.Time, Status: event.Status, Diagnosis: event.Diagnosis, Notes: event.Notes}
		return a.out.jsonLine(callbackJSON{
			eventJSON:      common.withRequest(event.Request, event.Report, mask),
			Valid:          event.Valid,
			PreviousSecret: event.Previous,
			bodyJSON:       newBodyJSON(body),
			OpenedBody:     opened,
			NotCovered:     event.NotCovered,
		})
	}
	text := a.logLine(event.Time, event.Valid, mask.Mask(event.String()))
	if opened != "" {
		body = "Opened: " + opened
	}
	if body != "" {
		text += indent(printable.Block(strings.ReplaceAll(body, "\r\n", "\n")))
	}
	if slices.ContainsFunc(event.NotCovered, func(part string) bool { return strings.Contains(part, "body") }) {
		text += indent(a.out.paint(muted, "Not covered by the signature: "+strings.Join(event.NotCovered, ", ")+"."))
	}
	a.out.print(text)
	return a.out.failure()
}

func (a *app) logLine(at time.Time, fine bool, text string) string {
	if !fine {
		text = a.out.paint(bad, text)
	}
	return a.out.paint(muted, at.Format(time.TimeOnly)) + " " + text + "\n"
}
