package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"sigpost/internal/service"
	"sigpost/internal/store/filenames"
	"sigpost/internal/text/placeholder"
	"sigpost/internal/text/printable"
	"sigpost/internal/text/suggest"
	"sigpost/keyring"
)

// secretScope is one environment of a collection, and the secrets that it uses.
type secretScope struct {
	*service.Service
	environment string
	names       []string
	// file is the value of --file.
	file string
}

// secretAction is a sub-command of secret. name is empty for list.
type secretAction func(ctx context.Context, scope secretScope, name string) error

func (a *app) secretCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "secret",
		Short: "Set, list, remove or rotate a collection's secrets",
		Long: `Keep a collection's secrets in the system's keyring or, where there is none, in a
file encrypted with a passphrase. Each environment has its own values.`,
		Example: `  sigpost secret set api_key --collection payments --env test
  sigpost secret list --collection payments`,
		RunE: needsSubcommand("set, list, rm or rotate"),
	}
	var dir, file string
	add := func(sub *cobra.Command, action secretAction, used ...string) {
		if sub.Args == nil {
			sub.Args, sub.ValidArgsFunction = secretNameArg, completeSecrets
		}
		sub.RunE = func(cmd *cobra.Command, args []string) error {
			scope, err := openSecretScope(cmd.Context(), a.user, dir, a.environment)
			if err != nil {
				return err
			}
			scope.file = file
			return action(cmd.Context(), scope, argOr(args, ""))
		}
		addCollectionFlag(sub, &dir, "use the collection in `DIR` (default: the working directory's)")
		a.addCommonFlags(sub, append(used, "env")...)
		cmd.AddCommand(sub)
	}
	takesFile := func(sub *cobra.Command) *cobra.Command {
		sub.Flags().StringVar(&file, "file", "", "read the value from `FILE`, which may be a key or certificate of any kind")
		return sub
	}
	add(takesFile(&cobra.Command{
		Use:   "set NAME",
		Short: "Store a value from a hidden prompt, standard input or a file",
		Example: `  sigpost secret set secret --env test
  sigpost secret set private_key --file merchant.p12
  pass show payments/key | sigpost secret set api_key --collection payments`,
	}), a.setSecret)
	add(&cobra.Command{
		Use: "list", Short: "Say which secrets are set, and where; never their values",
		Example: "  sigpost secret list --collection payments --env live",
		Args:    takes(0, 0, "only flags"), ValidArgsFunction: cobra.NoFileCompletions,
	}, a.listSecrets, "json")
	add(&cobra.Command{
		Use: "rm NAME", Short: "Remove a secret, and its previous value, from every store",
		Example: "  sigpost secret rm api_key --collection payments --env test",
	}, a.removeSecret)
	add(takesFile(&cobra.Command{
		Use: "rotate NAME", Short: "Store a new value, and accept the previous one for 24 hours",
		Example: "  sigpost secret rotate secret --collection payments --env live",
	}), a.rotateSecret)
	return cmd
}

// secretNameArg quotes nothing, in case the value was typed in the name's place.
func secretNameArg(cmd *cobra.Command, args []string) error {
	if len(args) > 1 || len(args) == 1 && !placeholder.IsName(args[0]) {
		return fmt.Errorf(`secret %s takes only a name, of letters, digits, "_", "-" and "."; a value goes to the prompt or standard input, never on the command line`, cmd.Name())
	}
	return takes(1, 1, "the secret's name")(cmd, args)
}

func openSecretScope(ctx context.Context, user *service.User, dir, environment string) (secretScope, error) {
	c, err := openCollection(dir)
	if err != nil {
		return secretScope{}, err
	}
	svc, err := user.Open(c, service.Settings{Environment: environment, Environ: os.Environ()})
	if err != nil {
		return secretScope{}, err
	}
	names, err := svc.SecretNames(ctx)
	return secretScope{Service: svc, environment: svc.Environment().Name, names: names}, err
}

// describe names a secret with its environment.
func (s secretScope) describe(name string) string {
	if s.environment == "" {
		return name
	}
	return name + " for " + printable.Line(s.environment)
}

// newValue reads --file, or else asks with a prompt that starts with these words.
func (a *app) newValue(ctx context.Context, scope secretScope, name, prompt string) (keyring.Secret, error) {
	var value service.SecretValue
	var err error
	if scope.file == "" {
		value, err = a.readSecret(ctx, prompt+scope.describe(name))
	} else {
		value, err = scope.SecretFromFile(ctx, name, scope.file)
	}
	if err != nil {
		return keyring.Secret{}, err
	}
	if value.Found != "" {
		a.out.printf("Read %s: %s.\n", printable.Line(scope.file), value.Found)
	}
	a.warn(value.Warnings...)
	return value.Secret, nil
}

func (a *app) setSecret(ctx context.Context, scope secretScope, name string) error {
	secret, err := a.newValue(ctx, scope, name, "Value of ")
	if err != nil {
		return err
	}
	place, err := scope.SetSecret(ctx, name, secret)
	if place == "" {
		return fmt.Errorf("%s was not stored: %w", name, err)
	}
	a.out.printf("Stored %s in the %s.\n", scope.describe(name), place)
	a.warnIfShadowed(scope, name)
	switch {
	case slices.Contains(scope.names, name):
	case err != nil:
		return fmt.Errorf("%s will not be used yet: %w; add its name to the secrets in %s", name, err, filenames.Manifest)
	default:
		a.out.printf("Added the new name %s%s to the secrets in %s.\n", name, suggest.Hint(name, scope.names), filenames.Manifest)
	}
	return nil
}

func (a *app) warnIfShadowed(scope secretScope, name string) {
	if shadow := scope.Shadow(name); shadow != "" {
		a.warn(shadow + " is set here, and is used before the store")
	}
}

func (a *app) removeSecret(ctx context.Context, scope secretScope, name string) error {
	err := scope.RemoveSecret(ctx, name)
	if errors.Is(err, keyring.ErrNotSet) {
		return fmt.Errorf("%s is not set%s; `sigpost secret list` shows those that are", scope.describe(name), scope.hint(name))
	}
	if err != nil {
		return fmt.Errorf("%s may not be removed: %w", name, err)
	}
	a.out.printf("Removed %s.\n", scope.describe(name))
	a.warnIfShadowed(scope, name)
	return nil
}

func (s secretScope) hint(name string) string {
	if slices.Contains(s.names, name) {
		return ""
	}
	return suggest.Hint(name, s.names)
}

func (a *app) rotateSecret(ctx context.Context, scope secretScope, name string) error {
	err := scope.RotateSecret(ctx, name, func() (keyring.Secret, error) {
		return a.newValue(ctx, scope, name, "New value of ")
	})
	switch {
	case errors.Is(err, keyring.ErrNotSet):
		return fmt.Errorf("%s is not set%s, so there is nothing to rotate; use `sigpost secret set`", scope.describe(name), scope.hint(name))
	case errors.Is(err, service.ErrSameValue):
		a.out.printf("%s has this value already, so nothing was changed.\n", scope.describe(name))
		return nil
	case err != nil:
		return err
	}
	a.out.printf("Rotated %s. Verifying accepts the previous value for %.0f hours.\n", scope.describe(name), service.RotationGrace.Hours())
	a.warnIfShadowed(scope, name)
	return nil
}
