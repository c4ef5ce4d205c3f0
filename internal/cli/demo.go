package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"sigpost/internal/gateway/demo"
	"sigpost/internal/text/phrase"
	"sigpost/internal/text/printable"
	"sigpost/keyring"
	"sigpost/tui"
)

func (a *app) demoCommand() *cobra.Command {
	var (
		present bool
		dir     string
	)
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Try the composer on a sample collection and a simulated gateway",
		Long: `Open the composer on a sample collection, with a simulated gateway to answer it.
It needs no account, keyring or network, and leaves nothing behind.`,
		Example: `  sigpost demo
  sigpost demo --present        # for sharing a screen
  sigpost demo --out payments   # keep the collection as a starting point`,
		Args:              takes(0, 0, "only flags"),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if dir != "" {
				return a.writeDemo(dir)
			}
			return a.compose(cmd.Context(), tui.Options{Demo: true, Present: present})
		},
	}
	cmd.Flags().StringVar(&dir, "out", "", "write the sample collection to `DIR`, and do not open it")
	a.addComposerFlags(cmd, &present)
	return cmd
}

func (a *app) writeDemo(dir string) error {
	secrets, err := demo.WriteTo(dir)
	if err != nil {
		return err
	}
	var exports strings.Builder
	for _, secret := range secrets {
		if secret.Environment == demo.SandboxEnvironment {
			fmt.Fprintf(&exports, "  export %s=%s\n", keyring.EnvName(secret.Name), phrase.Shell(secret.Value))
		}
	}
	a.out.printf(`Wrote the demo collection to %s.

Start the simulated gateway in another terminal:

  sigpost sandbox --addr %s

Give this shell the sandbox's secrets, which are public:

%s
Then open the collection, or run all of it:

  sigpost %[4]s
  sigpost run %[4]s

Keep real secrets out of the shell: sigpost secret set NAME --collection %[4]s
`, printable.Line(dir), demo.SandboxAddr, exports.String(), phrase.Shell(dir))
	return nil
}
