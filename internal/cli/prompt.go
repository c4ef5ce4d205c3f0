package cli

import (
	"context"
	"errors"
	"fmt"
	"os"

	"golang.org/x/term"

	"sigpost/internal/service"
	"sigpost/internal/text/printable"
	"sigpost/keyring"
)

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

// readSecret takes a value from a hidden prompt, or else from standard input.
func (a *app) readSecret(ctx context.Context, prompt string) (service.SecretValue, error) {
	var text string
	var err error
	if isTerminal(os.Stdin) {
		text, err = a.askHidden(ctx, prompt+" (hidden)")
	} else {
		var content []byte
		content, err = a.readInput(ctx, "-")
		text = string(content)
	}
	if err != nil {
		return service.SecretValue{}, err
	}
	value, err := service.SecretFromText(text)
	if err != nil {
		return value, fmt.Errorf("%w; type it at the prompt, or pipe it to standard input", err)
	}
	return value, nil
}

// prompter asks a user at a terminal about the store.
type prompter struct{ *app }

// ApproveSend never asks, since a command does the same in a script as at a terminal.
func (prompter) ApproveSend(context.Context, service.SendQuestion) error {
	return service.ErrUnattended
}

// ChooseStore offers only the file, since memory ends with the command.
func (p prompter) ChooseStore(_ context.Context, question service.StoreQuestion) (service.Place, error) {
	if !isTerminal(os.Stdin) {
		return "", service.ErrUnattended
	}
	if !question.Locked {
		p.warn(question.Cause.Error())
		p.err.print("The secret can go in a file encrypted with a passphrase, or press ctrl+c to stop.\n")
	}
	return service.InFile, nil
}

func (p prompter) Passphrase(ctx context.Context, question service.PassphraseQuestion) (keyring.Secret, error) {
	if !isTerminal(os.Stdin) {
		return keyring.Secret{}, service.ErrUnattended
	}
	if question.Wrong {
		p.err.print("That is not the passphrase.\n")
	}
	ask := p.oldPassphrase
	if question.New {
		ask = p.newPassphrase
	}
	passphrase, err := ask(ctx, question.File)
	return keyring.NewSecret(passphrase), err
}

func (p prompter) oldPassphrase(ctx context.Context, file string) (string, error) {
	passphrase, err := p.askHidden(ctx, "Passphrase of "+file)
	if err == nil && passphrase == "" {
		err = errors.New("no passphrase was given, so nothing was changed; type it, or set SIGPOST_PASSPHRASE")
	}
	return passphrase, err
}

func (p prompter) newPassphrase(ctx context.Context, file string) (string, error) {
	passphrase, err := p.askHidden(ctx, "New passphrase for "+file)
	if err != nil {
		return "", err
	}
	if passphrase == "" {
		return "", errors.New("no passphrase was given, so nothing was stored; choose one, or give the secret as SIGPOST_VAR_<NAME>")
	}
	again, err := p.askHidden(ctx, "The same again")
	if err == nil && again != passphrase {
		err = errors.New("the passphrases differ, so nothing was stored; run the command again")
	}
	return passphrase, err
}

// SignIn prints the address too, since a browser may fail to start, or be on another screen.
func (p prompter) SignIn(ctx context.Context, question service.SignInQuestion) error {
	if !p.err.terminal && !isTerminal(os.Stdin) && !question.BrowserChosen {
		return service.ErrUnattended
	}
	p.err.printf("Sign in at this address, or press ctrl+c to stop:\n\n  %s\n\n", printable.Line(question.URL))
	_ = question.OpenBrowser() // the address is there to copy
	<-ctx.Done()
	return nil
}
