package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"sigpost/internal/service"
	"sigpost/internal/text/textfile"
)

type verifyFlags struct {
	verifierFlags
	callback  bool
	canonical string
}

func (a *app) verifyCommand() *cobra.Command {
	var flags verifyFlags
	cmd := &cobra.Command{
		Use:   "verify --scheme NAME|FILE FILE|-",
		Short: "Check the signature of someone's request, and say why it is wrong",
		Long: `Check the signature of a raw HTTP request or a curl command. If it is wrong, find
the mistake that reproduces it. The exit code is 0 if it is valid, and 1 if not.

` + credentialsHelp,
		Example: `  sigpost verify --scheme visa-xpay request.txt --collection payments
  sigpost verify --scheme tokenpay - --time 2026-03-04T12:00:00Z < from-the-log.txt
  sigpost verify --scheme cybersource request.txt --canonical their-string.txt`,
		Args: takes(1, 1, "one file that holds the request, or - for standard input"),
		RunE: func(cmd *cobra.Command, args []string) error { return a.verify(cmd.Context(), args[0], flags) },
	}
	flags.addTo(cmd)
	cmd.Flags().BoolVar(&flags.callback, "callback", false, "the vendor sent it, so it carries no login")
	cmd.Flags().StringVar(&flags.canonical, "canonical", "", "compare the sender's own canonical string in `FILE` with the right one")
	a.addCommonFlags(cmd, "env", "var", "scheme", "option", "time", "json")
	return cmd
}

type verdictJSON struct {
	*service.Diagnosis
	Canonical *service.Difference `json:"canonical,omitempty"`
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
	found, err := svc.Verify(ctx, text, service.VerifyOptions{
		VerifierOptions: options,
		Callback:        flags.callback,
		Now:             a.now(),
		ReadFile:        readFile,
	})
	if err != nil {
		return err
	}
	a.warn(found.Verifier.Warnings...)
	verdict := verdictJSON{Diagnosis: found.Diagnosis}
	if flags.canonical != "" {
		verdict.Canonical, err = a.compareCanonical(ctx, flags.canonical, found)
		if err != nil {
			return err
		}
	}
	return a.printVerdict(verdict)
}

func (a *app) compareCanonical(ctx context.Context, name string, found *service.Verification) (*service.Difference, error) {
	theirs, err := a.readInput(ctx, name)
	if err != nil {
		return nil, err
	}
	theirs, err = textfile.Decode(theirs)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if len(found.Trace) == 0 {
		a.warn("--canonical was not compared, because the request lacks what the canonical string is built from")
		return nil, nil
	}
	return service.Compare(string(theirs), found.Trace, found.Verifier.Redactor()), nil
}

func (a *app) printVerdict(verdict verdictJSON) (err error) {
	ink := good
	if !verdict.Valid {
		ink, err = bad, exitFailed
	}
	if a.json {
		return cmp.Or(a.out.json(verdict), err)
	}
	summary, rest, _ := strings.Cut(verdict.String(), "\n")
	a.out.print(a.out.paint(ink, summary) + "\n" + rest)
	if verdict.Canonical != nil {
		a.out.print("\nTheir canonical string:\n" + indent(verdict.Canonical.String()))
	}
	return err
}

// indent sets lines in by two spaces, and ends the last.
func indent(text string) string {
	return "  " + strings.ReplaceAll(strings.TrimRight(text, "\n"), "\n", "\n  ") + "\n"
}
