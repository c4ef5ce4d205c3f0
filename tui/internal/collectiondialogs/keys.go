package collectiondialogs

import (
	"cmp"
	"fmt"

	"sigpost/internal/service"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
)

// describeKey says what a variable holds if that is a key, and is "" otherwise.
func (m *Dialogs) describeKey(name, value string) string {
	if m.ws.Preview != nil {
		// Only the scheme knows which variable has the key's password.
		for _, input := range m.ws.Preview.Resolved.Inputs {
			if input.Key != "" && input.From.Name == name && input.From.Value.Reveal() == value {
				return service.DescribeKeys(m.ws.Preview.Resolved.Signer)[name]
			}
		}
	}
	return service.DescribeKey(value, "")
}

// askPublicKey asks for a certificate or a public key, which is kept as plain text.
func (m *Dialogs) askPublicKey(name string, set func(value string)) {
	dialog.AskPath(m.shell, "", dialog.Question{
		Title:   name,
		Message: "Give the path of the certificate or public key, or paste it. It is saved in the collection.",
		Check:   dialog.NotBlank("a path"),
		Answer: func(given string) {
			m.shell.Hold(func() ui.Then {
				if !service.IsKeyText(given) {
					given = dialog.UserPath(given)
				}
				value, err := service.ReadPublicKey(given)
				return func() {
					if err != nil {
						m.shell.Failed(fmt.Errorf("%s: %w", name, err))
						m.askPublicKey(name, set)
						return
					}
					set(value)
					m.shell.Say(ui.Good, "%s is now %s", name, cmp.Or(service.DescribeKey(value, ""), "set"))
				}
			})
		},
	})
}
