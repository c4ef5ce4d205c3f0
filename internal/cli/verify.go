package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"sigpost/internal/service"
	"sigpost/internal/text/printable"
	"sigpost/internal/text/textfile"
)

// exitUnknown ends a verify that could not tell. It shares its number with bad input.
const exitUnknown = exitBadInput

type verifyFlags struct {
	verifierFlags
	callback               bool
	canonical, method, url string
}

func (a *app) verifyCommand() *cobra.Command {
	var flags verifyFlags
	cmd := &cobra.Command{
		Use:   "verify FILE|-",
		Short: "Check the signature of someone's request, and say why it is wrong",
		Long: `Check the signature of each request in a log, a mail, a HAR file, raw HTTP or a
command. If it is wrong, find the mistake that reproduces it. With no --scheme,
the scheme is recognised. With no secret, everything else is checked.

The exit code is 0 if it is valid, 1 if it is not, and 2 if sigpost cannot tell.

` + credentialsHelp,
		Example: `  sigpost verify from-the-log.txt --time 2026-03-04T12:00:00Z
  sigpost verify --scheme visa-xpay request.txt --collection payments
  sigpost verify request.txt --canonical their-string.txt
  sigpost verify headers-and-body.txt -X POST --url https://api.example/v1/payments`,
		Args: takes(1, 1, "one file that holds the request, or - for standard input"),
		RunE: func(cmd *cobra.Command, args []string) error { return a.verify(cmd.Context(), args[0], flags) },
	}
	flags.addTo(cmd)
	cmd.Flags().BoolVar(&flags.callback, "callback", false, "treat the message as a callback from the vendor")
	cmd.Flags().StringVar(&flags.canonical, "canonical", "", "compare the sender's own canonical string in `FILE` with the right one")
	cmd.Flags().StringVarP(&flags.method, "request", "X", "", "take `METHOD` as the request's method, whatever the file shows")
	cmd.Flags().StringVar(&flags.url, "url", "", "take `URL|PATH` as the request's URL, whatever the file shows")
	a.addCommonFlags(cmd, "env", "var", "scheme", "option", "time", "json")
	return cmd
}

// verdictJSON is the worst verdict, and every one if there are several.
type verdictJSON struct {
	*service.Verification
	Requests service.Verifications `json:"requests,omitempty"`
}

func (a *app) verify(ctx context.Context, name string, flags verifyFlags) error {
	if name == "-" && flags.canonical == "-" {
		return errors.New("the request and --canonical cannot both come from standard input; put one in a file")
	}
	svc, options, err := a.openVerifying(flags.verifierFlags)
	if err != nil {
		return err
	}
	text, err := a.readInput(ctx, name)
	if err != nil {
		return err
	}
	canonical, err := a.readCanonical(ctx, flags.canonical)
	if err != nil {
		return err
	}
	all, err := svc.Verify(ctx, text, service.VerifyOptions{
		VerifierOptions: options,
		Callback:        flags.callback,
		Method:          flags.method,
		URL:             flags.url,
		Canonical:       canonical,
		Now:             a.now(),
		ReadFile:        readFile,
	})
	if err != nil {
		return err
	}
	return cmp.Or(a.printVerdicts(all), exitFor(all.Worst().Verdict))
}

func (a *app) readCanonical(ctx context.Context, name string) (string, error) {
	if name == "" {
		return "", nil
	}
	theirs, err := a.readInput(ctx, name)
	if err != nil {
		return "", err
	}
	theirs, err = textfile.Decode(theirs)
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	if len(theirs) == 0 {
		return "", fmt.Errorf("%s is empty; it should hold the text that the sender's code signs", name)
	}
	return string(theirs), nil
}

func exitFor(verdict service.Verdict) error {
	switch verdict {
	case service.VerdictValid:
		return nil
	case service.VerdictInvalid:
		return exitFailed
	}
	return exitUnknown
}

func (a *app) printVerdicts(all service.Verifications) error {
	switch {
	case a.json && len(all) == 1:
		return a.out.json(verdictJSON{Verification: all[0]})
	case a.json:
		return a.out.json(verdictJSON{Verification: all.Worst(), Requests: all})
	case len(all) == 1:
		a.printVerdict(all[0])
	default:
		a.out.print(all.Tally() + "\n")
		for _, found := range all {
			a.out.print("\n" + a.out.paint(muted, printable.Line(fmt.Sprintf("Line %d: %s", found.Line, found.Request))) + "\n")
			a.printVerdict(found)
		}
	}
	a.suggestFlags(all.Worst())
	return nil
}

func (a *app) printVerdict(found *service.Verification) {
	ink := caution
	if found.Verdict == service.VerdictInvalid {
		ink = bad
	} else if found.Valid && len(found.Warnings)+len(found.Doubts) == 0 {
		ink = good
	}
	summary, rest, _ := strings.Cut(found.String(), "\n")
	a.out.print(a.out.paint(ink, summary) + "\n")
	if found.Recognised {
		a.out.print(a.out.paint(muted, printable.Line("Recognised as "+found.Scheme+".")) + "\n")
	}
	a.out.print(rest)
}

// suggestFlags names the flags that would settle what is left open.
func (a *app) suggestFlags(found *service.Verification) {
	if found.Scheme == "" {
		a.note("give --scheme NAME or FILE; `sigpost schemes` lists the names")
	}
	if found.LacksAddress {
		a.note("give the method with -X and the URL with --url")
	}
	if at, old := found.ExpiredAt(); old && a.time.IsZero() {
		a.note("to judge an old request as of when it was sent, give --time " + at.UTC().Format(time.RFC3339))
	}
}

// indent sets lines in by two spaces, and ends the last.
func indent(text string) string {
	return "  " + strings.ReplaceAll(strings.TrimRight(text, "\n"), "\n", "\n  ") + "\n"
}
