package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"sigpost/internal/service"
	"sigpost/internal/store/safefile"
	"sigpost/internal/text/printable"
	"sigpost/internal/text/suggest"
)

// postmanFormat is the one format that takes a collection and not a request.
const postmanFormat = "postman"

type exportFlags struct {
	targetFlags
	format    string
	output    string
	verifier  bool
	tolerance time.Duration
}

func completeFormats(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return exportFormats(), cobra.ShellCompDirectiveNoFileComp
}

func exportFormats() (names []string) {
	for _, format := range service.ExportFormats() {
		names = append(names, format.Name)
	}
	return append(names, postmanFormat)
}

func (a *app) exportCommand() *cobra.Command {
	var flags exportFlags
	cmd := &cobra.Command{
		Use:   "export TARGET --as FORMAT",
		Short: "Write out curl, HTTP, code, a worksheet or a Postman collection",
		Long: `Write a request out for use elsewhere. Nothing is sent.

  curl, http  signed now, with secrets left out unless --reveal
  a language  a function that signs, and an example; it holds no secret
  markdown    a worked example with made-up credentials
  postman     TARGET is a collection, or a folder of one

The languages are csharp, go, groovy, java, node, php, python, ruby and shell.
With --verifier, the function checks the signature of a message that arrives.
That is the default for a webhook's scheme.

` + targetHelp,
		Example: `  sigpost export payments/create-payment.yaml --as curl
  sigpost export payments/create-payment.yaml --as python -o pay.py
  sigpost export https://shop.example/hook --scheme stripe-webhook --as php --verifier
  sigpost export payments --as postman -o for-postman/`,
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.export(cmd.Context(), args[0], &flags, cmd.Flags().Changed("verifier"))
		},
	}
	flags.addTo(cmd)
	cmd.Flags().StringVar(&flags.format, "as", "", "the `FORMAT` to write")
	cmd.Flags().StringVarP(&flags.output, "output", "o", "", "write to `FILE`, or into a directory, instead of standard output")
	cmd.Flags().BoolVar(&flags.verifier, "verifier", false, "write the receiving side, which checks a signature")
	cmd.Flags().DurationVar(&flags.tolerance, "tolerance", 0, "have the verifier accept a time up to `DURATION` from its clock (default: the scheme's)")
	completeFlag(cmd, "as", completeFormats)
	a.addCommonFlags(cmd, signingFlags("reveal")...)
	return cmd
}

func (a *app) export(ctx context.Context, arg string, flags *exportFlags, sideChosen bool) error {
	name := strings.ToLower(flags.format)
	names := exportFormats()
	switch {
	case name == "":
		return fmt.Errorf("export needs a format; give --as with one of %s", strings.Join(names, ", "))
	case !slices.Contains(names, name):
		return fmt.Errorf("unknown format %q%s; there are %s", name, suggest.Hint(name, names), strings.Join(names, ", "))
	case flags.tolerance != 0 && flags.tolerance < time.Second:
		return errors.New("--tolerance must be a second or more, such as 5m")
	case name == postmanFormat && flags.verifier:
		return errors.New("a verifier is a program, and postman is not a programming language; use one such as python")
	case name == postmanFormat:
		return a.exportPostman(arg, flags.output)
	}
	t, err := a.openTarget(ctx, arg, &flags.targetFlags)
	if err != nil {
		return err
	}
	options := service.ExportOptions{Format: name, Reveal: a.reveal, Tolerance: flags.tolerance}
	switch {
	case flags.verifier:
		options.Side = service.ExportVerifier
	case sideChosen:
		options.Side = service.ExportSender
	}
	output, err := t.service.Export(ctx, t.request, options)
	if err != nil {
		return err
	}
	if err := a.deliver(flags.output, output.File, output.Text); err != nil {
		return err
	}
	a.note(output.Notes...)
	return nil
}

func (a *app) exportPostman(path, output string) error {
	if isURL(path) {
		return errors.New("--as postman takes a collection, not a URL; give its directory")
	}
	c, _, err := service.ReadPath(path)
	if err != nil {
		return err
	}
	exported, err := service.ExportPostman(c)
	if err != nil {
		return service.FromHere(c.Dir, err)
	}
	files := []service.PostmanFile{exported.Collection}
	if isDirectory(output) {
		files = append(files, exported.Environments...)
	} else if len(exported.Environments) > 1 {
		a.note("this holds the first environment's variables; give -o DIR/ to get a file for each environment too")
	}
	for _, file := range files {
		if err := a.deliver(output, file.Name, string(file.Data)); err != nil {
			return err
		}
	}
	for _, note := range exported.Notes {
		a.err.remark(caution, "not exported", note.Where+": "+note.What)
	}
	return a.reportBroken(c)
}

// isDirectory reports whether a path is one, or is written as one.
func isDirectory(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir() || path != "" && os.IsPathSeparator(path[len(path)-1])
}

// deliver writes text to standard output or to -o, under name if that is a directory.
func (a *app) deliver(output, name, text string) error {
	if output == "" || output == "-" {
		a.out.document(text)
		return nil
	}
	write := safefile.Write
	if isDirectory(output) { // the user did not choose the name, so nothing is replaced
		output = filepath.Join(output, name)
		write = safefile.Create
	}
	if err := prepareOutput("-o", output); err != nil {
		return err
	}
	mode := fs.FileMode(0o644)
	if a.reveal {
		mode = 0o600
	}
	err := write(output, []byte(text), mode)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s is there already; remove it, or give -o another directory", output)
	}
	if err == nil {
		a.err.print("Wrote " + printable.Line(output) + "\n")
	}
	return writeError(output, err)
}
