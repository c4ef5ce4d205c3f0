package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/secret/vault"
	"sigpost/internal/store/filenames"
	"sigpost/internal/text/placeholder"
	"sigpost/internal/text/printable"
	"sigpost/internal/text/suggest"
	"sigpost/keyring"
)

// secretScope is one environment of a collection, and the secrets that it uses.
type secretScope struct {
	collection  *collections.Collection
	environment string
	names       []string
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
	var dir string
	add := func(sub *cobra.Command, action secretAction, used ...string) {
		if sub.Args == nil {
			sub.Args, sub.ValidArgsFunction = secretNameArg, completeSecrets
		}
		sub.RunE = func(cmd *cobra.Command, args []string) error {
			scope, err := openSecretScope(cmd.Context(), dir, a.environment)
			if err != nil {
				return err
			}
			return action(cmd.Context(), scope, argOr(args, ""))
		}
		addCollectionFlag(sub, &dir, "use the collection in `DIR` (default: the working directory's)")
		a.addCommonFlags(sub, append(used, "env")...)
		cmd.AddCommand(sub)
	}
	add(&cobra.Command{
		Use: "set NAME", Short: "Store a value from a hidden prompt, or from standard input",
		Example: "  sigpost secret set secret --env test\n  pass show payments/key | sigpost secret set api_key --collection payments",
	}, a.setSecret)
	add(&cobra.Command{
		Use: "list", Short: "Say which secrets are set, and where; never their values",
		Example: "  sigpost secret list --collection payments --env live",
		Args:    takes(0, 0, "only flags"), ValidArgsFunction: cobra.NoFileCompletions,
	}, a.listSecrets, "json")
	add(&cobra.Command{
		Use: "rm NAME", Short: "Remove a secret, and its previous value, from every store",
		Example: "  sigpost secret rm api_key --collection payments --env test",
	}, a.removeSecret)
	add(&cobra.Command{
		Use: "rotate NAME", Short: "Store a new value, and accept the previous one for 24 hours",
		Example: "  sigpost secret rotate secret --collection payments --env live",
	}, a.rotateSecret)
	return cmd
}

// secretNameArg quotes nothing, in case the value was typed in the name's place.
func secretNameArg(cmd *cobra.Command, args []string) error {
	if len(args) > 1 || len(args) == 1 && !placeholder.IsName(args[0]) {
		return fmt.Errorf(`secret %s takes only a name, of letters, digits, "_", "-" and "."; a value goes to the prompt or standard input, never on the command line`, cmd.Name())
	}
	return takes(1, 1, "the secret's name")(cmd, args)
}

func openSecretScope(ctx context.Context, dir, environment string) (scope secretScope, err error) {
	c, err := openCollection(dir)
	if err != nil {
		return scope, err
	}
	// With no store and no process environment, nothing is read but the files.
	session, err := exchange.NewSession(exchange.Config{Collection: c, Environment: environment})
	if err != nil {
		return scope, err
	}
	if err := session.Load(ctx, []exchange.Need{exchange.SchemesNeed()}); err != nil {
		return scope, err
	}
	names := slices.Clone(c.Secrets)
	for _, request := range append(c.Requests(), &collections.Request{}) {
		resolved := session.Resolve(request, exchange.TimeAndSeed{})
		for _, input := range resolved.Inputs {
			if input.Secret {
				names = append(names, input.From.Name)
			}
		}
		for _, problem := range resolved.Problems {
			if problem.Kind == exchange.SecretNotSet {
				names = append(names, problem.Name)
			}
		}
	}
	slices.Sort(names)
	return secretScope{c, session.Environment().Name, slices.Compact(names)}, nil
}

func (s secretScope) key(name string) keyring.Key {
	return keyring.Key{Collection: s.collection.ID, Environment: s.environment, Name: name}
}

// describe names a secret with its environment.
func (s secretScope) describe(name string) string {
	if s.environment == "" {
		return name
	}
	return name + " for " + printable.Line(s.environment)
}

func (a *app) setSecret(ctx context.Context, scope secretScope, name string) error {
	secret, err := a.readSecret(ctx, "Value of "+scope.describe(name))
	if err != nil {
		return err
	}
	if err := a.withStore(ctx, func() error { return a.vault().Set(ctx, scope.key(name), secret) }); err != nil {
		return fmt.Errorf("%s was not stored: %w", name, err)
	}
	if store := openState(scope.collection); store != nil {
		_ = store.ClaimSecrets() // if this fails, the first send claims them
	}
	a.out.printf("Stored %s in the %s.\n", scope.describe(name), placeName(a.vault().Status().State))
	a.warnIfShadowed(name)
	if slices.Contains(scope.names, name) {
		return nil
	}
	manifest := scope.collection.Clone()
	manifest.Secrets = append(manifest.Secrets, name)
	if _, err := scope.collection.SaveManifest(manifest); err != nil {
		return fmt.Errorf("%s will not be used yet: %w; add its name to the secrets in %s", name, err, filenames.Manifest)
	}
	a.out.printf("Added the new name %s%s to the secrets in %s.\n", name, suggest.Hint(name, scope.names), filenames.Manifest)
	return nil
}

func (a *app) warnIfShadowed(name string) {
	if _, set := keyring.FromEnv(name); set {
		a.warn(keyring.EnvName(name) + " is set here, and is used before the store")
	}
}

func placeName(place vault.State) string {
	if place == vault.File {
		return "encrypted file"
	}
	return place.String()
}

func (a *app) removeSecret(ctx context.Context, scope secretScope, name string) error {
	err := a.withStore(ctx, func() error { return a.vault().Delete(ctx, scope.key(name)) })
	if errors.Is(err, keyring.ErrNotSet) {
		return fmt.Errorf("%s is not set%s; `sigpost secret list` shows those that are", scope.describe(name), scope.hint(name))
	}
	if err != nil {
		return fmt.Errorf("%s may not be removed: %w", name, err)
	}
	a.out.printf("Removed %s.\n", scope.describe(name))
	a.warnIfShadowed(name)
	return nil
}

func (s secretScope) hint(name string) string {
	if slices.Contains(s.names, name) {
		return ""
	}
	return suggest.Hint(name, s.names)
}

func (a *app) rotateSecret(ctx context.Context, scope secretScope, name string) error {
	current, _, err := a.findSecret(ctx, scope.key(name))
	if errors.Is(err, keyring.ErrNotSet) {
		return fmt.Errorf("%s is not set%s, so there is nothing to rotate; use `sigpost secret set`", scope.describe(name), scope.hint(name))
	}
	if err != nil {
		return err
	}
	next, err := a.readSecret(ctx, "New value of "+scope.describe(name))
	if err != nil {
		return err
	}
	if next.Reveal() == current.Reveal() {
		a.out.printf("%s has this value already, so nothing was changed.\n", scope.describe(name))
		return nil
	}
	if err := a.vault().Rotate(ctx, scope.key(name), next); err != nil {
		return fmt.Errorf("%s was not rotated: %w", name, err)
	}
	a.out.printf("Rotated %s. Verifying accepts the previous value for %.0f hours.\n", scope.describe(name), vault.Grace.Hours())
	a.warnIfShadowed(name)
	return nil
}

func (a *app) findSecret(ctx context.Context, key keyring.Key) (secret keyring.Secret, place vault.State, err error) {
	err = a.withStore(ctx, func() (err error) {
		secret, place, err = a.vault().Find(ctx, key)
		return err
	})
	return secret, place, err
}
