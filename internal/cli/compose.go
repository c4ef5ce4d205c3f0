package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"sigpost/internal/text/suggest"
	"sigpost/tui"
)

func (a *app) composeCommand() *cobra.Command {
	var present bool
	cmd := &cobra.Command{
		Use:   "sigpost [DIR]",
		Short: "Compose, sign and send requests to payment APIs",
		Long: `sigpost composes, signs and sends requests to payment APIs, and says why a
signature is wrong. With no command it opens the composer on the collection in
DIR, or in the working directory.

Exit codes: 0 success; 1 a failed check, an invalid signature or an unexpected
status of 400 or more; 2 bad usage or input; 3 no complete response.`,
		Example: `  sigpost demo                        # try it, with no account or network
  sigpost payments --env test         # open a collection
  sigpost send payments/create.yaml   # send one request from a script`,
		Args:              checkDirArg,
		ValidArgsFunction: completeDirs,
		RunE: func(cmd *cobra.Command, args []string) error {
			return a.compose(cmd.Context(), tui.Options{Dir: argOr(args, "."), Present: present})
		},
	}
	a.addComposerFlags(cmd, &present)
	return cmd
}

func (a *app) addComposerFlags(cmd *cobra.Command, present *bool) {
	cmd.Flags().BoolVar(present, "present", false, "mask secrets, keys and card numbers everywhere, for sharing a screen")
	a.addCommonFlags(cmd, signingFlags("timeout")...)
}

func argOr(args []string, fallback string) string {
	if len(args) == 0 {
		return fallback
	}
	return args[0]
}

// checkDirArg tells a directory from a mistyped command. One that does not exist
// yet has to be written as a path.
func checkDirArg(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	name := args[0]
	info, err := os.Stat(name)
	switch {
	case isURL(name):
		return errors.New("a URL needs a command; use `sigpost send URL` or `sigpost sign URL`")
	case err == nil && !info.IsDir():
		return fmt.Errorf("%s is a file; give its collection's directory, or use `sigpost send`, `sigpost verify` or `sigpost import`", name)
	case err != nil && !strings.ContainsAny(name, `/\`):
		cure := "see `sigpost --help`"
		hint := commandHint(cmd, name)
		if hint == "" && len(args) == 1 {
			cure += ", or write ./" + name + " to start a collection there"
		}
		return fmt.Errorf("%q is not a command or a directory%s; %s", name, hint, cure)
	}
	return takes(0, 1, "a command or one directory")(cmd, args)
}

func commandHint(parent *cobra.Command, typed string) string {
	var names []string
	for _, command := range parent.Commands() {
		names = append(names, command.Name())
	}
	return suggest.Hint(typed, names)
}

// compose adds the common flags to options, and runs the composer.
func (a *app) compose(ctx context.Context, options tui.Options) error {
	if !a.out.terminal || !isTerminal(os.Stdin) {
		return errors.New("the composer needs a terminal; in a script use `sigpost sign`, `send` or `run`, or `sigpost demo --out DIR` for a collection to try them on")
	}
	options.Environment, options.Variables = a.environment, a.vars
	options.Scheme, options.SchemeOptions = a.scheme, a.options
	options.Time, options.Nonce, options.Timeout = a.time, a.nonce, a.timeout
	return tui.Run(ctx, options)
}
