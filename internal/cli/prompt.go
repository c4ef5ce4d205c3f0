package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"golang.org/x/term"

	"sigpost/internal/secret/vault"
	"sigpost/internal/text/printable"
	"sigpost/keyring"
)

const passphraseTries = 3

// askHidden reads a line from the terminal without showing it.
func (a *app) askHidden(ctx context.Context, prompt string) (string, error) {
	fd := int(os.Stdin.Fd())
	before, err := term.GetState(fd)
	if err != nil {
		return "", err
	}
	a.err.print(printable.Line(prompt) + ": ")
	defer a.err.print("\n")
	line, err := interruptible(ctx, func() ([]byte, error) { return term.ReadPassword(fd) })
	if err != nil {
		_ = term.Restore(fd, before) // an abandoned read leaves the echo off
	}
	return string(line), err
}

// readSecret takes a value from a hidden prompt, or else from standard input less
// its one final newline.
func (a *app) readSecret(ctx context.Context, prompt string) (secret keyring.Secret, err error) {
	var value string
	if isTerminal(os.Stdin) {
		value, err = a.askHidden(ctx, prompt+" (hidden)")
	} else {
		var content []byte
		content, err = a.readInput(ctx, "-")
		if value = string(content); strings.HasSuffix(value, "\n") {
			value = strings.TrimSuffix(value[:len(value)-1], "\r")
		}
	}
	switch {
	case err != nil:
		return secret, err
	case value == "":
		return secret, errors.New("the value is empty, so nothing was stored; type it at the prompt, or pipe it to standard input")
	case strings.HasPrefix(value, "\ufeff") || strings.HasPrefix(value, "\xff\xfe"):
		a.warn("the value starts with a byte-order mark, which is kept and will be signed with")
	case strings.TrimSpace(value) != value:
		a.warn("the value starts or ends with white space, which is kept and will be signed with")
	}
	return keyring.NewSecret(value), nil
}

// withStore does something with the vault. If that needs the encrypted file, it
// asks a user at a terminal for the passphrase, and does it again.
func (a *app) withStore(ctx context.Context, do func() error) error {
	err := do()
	_, fallback := errors.AsType[*vault.FallbackError](err)
	locked := errors.Is(err, vault.ErrLocked)
	switch {
	case !fallback && !locked:
		return err
	case !isTerminal(os.Stdin) && locked:
		return err
	case !isTerminal(os.Stdin):
		return fmt.Errorf("%w (set SIGPOST_PASSPHRASE to use the encrypted file)", err)
	case !locked:
		a.warn(err.Error())
		a.err.print("The secret can go in a file encrypted with a passphrase, or press ctrl+c to stop.\n")
	}
	unlock := a.createFile
	if a.vault().FileExists() {
		unlock = a.unlockFile
	}
	if err := unlock(ctx); err != nil {
		return err
	}
	return do()
}

func (a *app) unlockFile(ctx context.Context) error {
	for try := 1; ; try++ {
		passphrase, err := a.askHidden(ctx, "Passphrase of "+a.vault().FilePath())
		if err != nil {
			return err
		}
		if passphrase == "" {
			return errors.New("no passphrase was given, so nothing was changed; type it, or set SIGPOST_PASSPHRASE")
		}
		err = a.vault().Unlock(ctx, keyring.NewSecret(passphrase))
		if !errors.Is(err, keyring.ErrWrongPassphrase) || try == passphraseTries {
			return err
		}
		a.err.print("That is not the passphrase.\n")
	}
}

func (a *app) createFile(ctx context.Context) error {
	passphrase, err := a.askHidden(ctx, "New passphrase for "+a.vault().FilePath())
	if err != nil {
		return err
	}
	if passphrase == "" {
		return errors.New("no passphrase was given, so nothing was stored; choose one, or give the secret as SIGPOST_VAR_<NAME>")
	}
	again, err := a.askHidden(ctx, "The same again")
	if err != nil {
		return err
	}
	if again != passphrase {
		return errors.New("the passphrases differ, so nothing was stored; run the command again")
	}
	return a.vault().Unlock(ctx, keyring.NewSecret(passphrase))
}
