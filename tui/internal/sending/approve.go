package sending

import (
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/exchange"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
)

// What an answer about production covers.
const (
	// Agreed is for a send that the user has already allowed in production.
	Agreed     = ""
	OneRequest = "This is PRODUCTION. The request may move real money, and cannot be taken back."
	WholeRun   = "This is PRODUCTION. The run may move real money, and cannot be taken back. You will not be asked again for each request."
)

// Approve asks before a stored secret goes to a new host, and gives the warning
// before a request changes something in production. It calls yes, with whether
// there was a question, or else no.
func (s *Sender) Approve(signed *exchange.Signed, warning string, yes func(asked bool), no func()) {
	store, environment, hosts := s.ws.State, signed.Resolved.Environment, s.readers(signed)
	decide := func(strangers []string) {
		var reasons []string
		live := warning != Agreed && signed.Production && signed.Mutating()
		if live {
			reasons = append(reasons, warning)
		}
		if len(strangers) > 0 {
			reasons = append(reasons, fmt.Sprintf("This is the first time that the stored {{%s}} would be used for %s. Go on only if you trust that host.",
				strings.Join(strangers, "}}, {{"), s.shell.Privacy.Mask(strings.Join(hosts, " through "))))
		}
		if len(reasons) == 0 {
			yes(false)
			return
		}
		s.ask(signed, live, reasons, no, func() {
			s.remember(environment, strangers, hosts)
			yes(true)
		})
	}
	secrets := signed.StoredSecrets()
	if len(secrets) == 0 || len(hosts) == 0 {
		decide(nil)
		return
	}
	// In order, so that it sees what an earlier answer recorded.
	s.shell.InOrder(s.shell.Holding(func() ui.Then {
		strangers := slices.DeleteFunc(slices.Clone(secrets), func(secret string) bool {
			return !slices.ContainsFunc(hosts, func(host string) bool {
				known, _ := store.KnowsHost(environment, secret, host) // with an error, ask
				return !known
			})
		})
		return func() { decide(strangers) }
	}))
}

// readers lists who can read the request: its host, and a proxy that the
// collection chose.
func (s *Sender) readers(signed *exchange.Signed) []string {
	return slices.DeleteFunc(signed.Readers(), func(host string) bool { return host == s.TrustedHost })
}

func (s *Sender) ask(signed *exchange.Signed, live bool, reasons []string, no, yes func()) {
	title := "Send to a new host?"
	if live {
		title = "Send to production?"
	}
	address := s.shell.Privacy.Show(signed.Request.URL)
	dialog.Choose(s.shell, dialog.Choice{
		Title: title, Danger: live, Dismissed: no,
		Message: strings.Join(reasons, "\n\n") + "\n\n" + signed.Request.Method + " " + ui.Clip(address, 180),
		Options: []dialog.Option{{Key: "n", Label: "Do not send", Run: no}, {Key: "y", Label: "Send it", Run: yes}},
	})
}

func (s *Sender) remember(environment string, secrets, hosts []string) {
	store := s.ws.State
	s.shell.InOrder(func() ui.Then {
		for _, secret := range secrets {
			for _, host := range hosts {
				if err := store.RecordHost(environment, secret, host); err != nil {
					return func() { s.shell.Failed(err) }
				}
			}
		}
		return nil
	})
}
