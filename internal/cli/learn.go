package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sigpost/internal/service"
	"sigpost/internal/text/phrase"
	"sigpost/internal/text/printable"
	"sigpost/keyring"
)

type learnFlags struct {
	verifierFlags
	canonical, out string
}

func (a *app) learnCommand() *cobra.Command {
	var flags learnFlags
	cmd := &cobra.Command{
		Use:   "learn FILE... -o SCHEME.yaml",
		Short: "Write a scheme from signed example requests",
		Long: `Work out how some requests were signed, and write that as a scheme. They can be in
any form that verify reads. If the vendor prints the text that it signs, give
that with --canonical. Otherwise sigpost searches the usual forms, for up to 40
seconds for each request.

Give the secret as SIGPOST_VAR_SECRET or --var secret=..., or take it from a
collection with --collection and --env. Give any other value that may be signed,
and that the requests do not show, with --var.

The exit code is 0 if a scheme was written, and 1 if none fits.`,
		Example: `  sigpost learn post.txt get.txt -o schemes/acme.yaml
  sigpost learn example.txt --canonical their-string.txt -o schemes/acme.yaml`,
		Args: takes(1, math.MaxInt, "the files that hold signed requests"),
		RunE: func(cmd *cobra.Command, args []string) error { return a.learn(cmd.Context(), args, flags) },
	}
	addCollectionFlag(cmd, &flags.collection, "take the secret from the collection or folder in `DIR`")
	cmd.Flags().StringVar(&flags.canonical, "canonical", "", "read the text that was signed in the first request from `FILE`")
	cmd.Flags().StringVarP(&flags.out, "out", "o", "", "write the scheme to `FILE`, or with - to standard output")
	a.addCommonFlags(cmd, "env", "var", "json")
	return cmd
}

// learnJSON is a scheme that was written, or why none was.
type learnJSON struct {
	Found bool   `json:"found"`
	File  string `json:"file,omitempty"`
	*service.Learnt
	Reason   string   `json:"reason,omitempty"`
	Searched []string `json:"searched,omitempty"`
}

func (a *app) learn(ctx context.Context, files []string, flags learnFlags) error {
	if err := flags.check(files, a.json); err != nil {
		return err
	}
	svc, options, err := a.openVerifying(flags.verifierFlags)
	if err != nil {
		return err
	}
	request := service.LearnRequest{Within: options.Within, ReadFile: readFile}
	for _, name := range files {
		text, err := a.readInput(ctx, name)
		if err != nil {
			return err
		}
		request.Texts = append(request.Texts, service.LearnText{Name: name, Text: text})
	}
	request.Canonical, err = a.readCanonical(ctx, flags.canonical)
	if err != nil {
		return err
	}
	learnt, err := a.learnWithProgress(ctx, svc, request)
	if noFit, isNoFit := errors.AsType[*service.NoFitError](err); isNoFit {
		return a.reportNoFit(noFit)
	}
	if err != nil {
		return err
	}
	return a.saveLearnt(learnt, flags.out)
}

func (f learnFlags) check(files []string, asJSON bool) error {
	switch {
	case f.out == "":
		return errors.New("learn needs a place for the scheme; give -o FILE, such as -o schemes/acme.yaml")
	case f.canonical == "-" && slices.Contains(files, "-"):
		return errors.New("a request and --canonical cannot both come from standard input; put one in a file")
	case f.out == "-" && asJSON:
		return errors.New("the scheme and --json cannot both go to standard output; give -o FILE")
	case f.out == "-":
		return nil
	}
	return service.CheckLearntPath(f.out)
}

// learnWithProgress asks for the secret if there is none and someone is there.
func (a *app) learnWithProgress(ctx context.Context, svc *service.Service, request service.LearnRequest) (*service.Learnt, error) {
	const clearLine = "\r\x1b[K"
	if a.err.terminal {
		request.Progress = func(p service.LearnProgress) {
			a.err.print(clearLine + fmt.Sprintf("Trying texts of up to %d parts: %d%% (ctrl+c stops)", p.Parts, 100*p.Tried/p.Total))
		}
		defer a.err.print(clearLine)
	}
	learnt, err := svc.Learn(ctx, request)
	if !errors.Is(err, service.ErrNoSecretToLearnWith) {
		return learnt, err
	}
	if !isTerminal(os.Stdin) {
		return nil, fmt.Errorf("%w; set %s, or give --collection DIR to use a stored one", err, keyring.EnvName("secret"))
	}
	typed, err := a.askHidden(ctx, "The secret that signed the examples (hidden)")
	if err != nil {
		return nil, err
	}
	request.Secret = keyring.NewSecret(typed)
	return svc.Learn(ctx, request)
}

func (a *app) reportNoFit(noFit *service.NoFitError) error {
	if a.json {
		return errors.Join(a.out.json(learnJSON{Reason: noFit.Reason, Searched: noFit.Tried}), exitFailed)
	}
	a.out.print(a.out.paint(bad, printable.Line("Nothing fits: "+noFit.Reason+".")) + "\n")
	if len(noFit.Tried) > 0 {
		a.out.print("\nWhat was tried:\n")
	}
	for _, line := range noFit.Tried {
		a.out.print("  " + printable.Line(line) + "\n")
	}
	return exitFailed
}

func (a *app) saveLearnt(learnt *service.Learnt, path string) error {
	if path == "-" {
		a.out.document(string(learnt.File("learnt")))
		describeLearnt(a.err, learnt)
		return nil
	}
	if err := learnt.Save(path); err != nil {
		return err
	}
	if a.json {
		return a.out.json(learnJSON{Found: true, File: path, Learnt: learnt})
	}
	describeLearnt(a.out, learnt)
	a.out.print("\n" + printable.Line("Wrote "+path+". Use it with --scheme, or keep it in a collection's schemes folder.") + "\n")
	return nil
}

func describeLearnt(out *stream, learnt *service.Learnt) {
	line := func(text string) { out.print(printable.Line(text) + "\n") }
	out.print(out.paint(good, "Found it: the scheme gives the signature of "+phrase.Count(learnt.Examples, "example")+".") + "\n")
	if len(learnt.Parts) > 0 {
		line("  Signed:    " + learnt.Outline())
		line("  Signature: " + learnt.Method + ", sent in " + learnt.Place)
	}
	var names []string
	for _, input := range learnt.Inputs {
		names = append(names, input.Name)
	}
	if len(names) > 0 {
		line("  Variables: secret, " + strings.Join(names, ", "))
	}
	if learnt.Builtin != "" {
		line("  The built-in scheme " + learnt.Builtin + " signs them too, and knows more of the vendor's rules.")
	}
	if len(learnt.Unsettled) > 0 {
		out.print("\n" + out.paint(caution, "The examples cannot tell:") + "\n")
	}
	for _, question := range learnt.Unsettled {
		line("  - " + question.What + ".")
		line("    To settle it, add " + question.Settle + ".")
	}
}
