package asking

import (
	"context"
	"errors"

	"sigpost/internal/service"
	"sigpost/keyring"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
)

// ChooseStore offers the encrypted file, or memory.
func (a *Asker) ChooseStore(ctx context.Context, question service.StoreQuestion) (service.Place, error) {
	cause := Cause(question.Cause)
	if question.Locked {
		cause = "The encrypted file needs a passphrase."
	}
	return await(ctx, a.shell, func(answer func(service.Place), decline func()) {
		dialog.Choose(a.shell, dialog.Choice{
			Title:     "Where should the secret be kept?",
			Message:   cause + "\n{{" + question.Name + "}} can be kept:",
			Dismissed: decline,
			Options: []dialog.Option{
				{Key: "f", Label: "In a file, encrypted with a passphrase", Run: func() { answer(service.InFile) }},
				{Key: "r", Label: "For this run only", Run: func() { answer(service.InMemory) }},
			},
		})
	})
}

// Passphrase asks once, or twice if the passphrase is a new one.
func (a *Asker) Passphrase(ctx context.Context, question service.PassphraseQuestion) (keyring.Secret, error) {
	return await(ctx, a.shell, func(answer func(keyring.Secret), decline func()) {
		prompt := dialog.Question{
			Title:     "Passphrase",
			Message:   "It opens the encrypted file of secrets.",
			Secret:    true,
			Check:     dialog.NotBlank("the value"),
			Dismissed: decline,
			Answer: func(typed string) {
				a.shell.Say(ui.Info, "Unlocking…")
				answer(keyring.NewSecret(typed))
			},
		}
		if question.Wrong {
			a.shell.Failed(keyring.ErrWrongPassphrase)
		}
		if question.New {
			prompt = a.twice(prompt)
		}
		dialog.Ask(a.shell, prompt)
	})
}

// twice turns the question for a passphrase into that for a new one.
func (a *Asker) twice(once dialog.Question) dialog.Question {
	first := once
	first.Title = "New passphrase"
	first.Message = "It will encrypt the file of secrets. If you lose it, nothing can open that file."
	first.Answer = func(typed string) {
		second := once
		second.Title = "New passphrase, again"
		second.Message = ""
		second.Check = func(again string) error {
			if again != typed {
				return errors.New("this is not the same passphrase; try again, or press esc")
			}
			return nil
		}
		dialog.Ask(a.shell, second)
	}
	return first
}
