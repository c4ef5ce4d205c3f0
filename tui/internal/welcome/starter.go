package welcome

import (
	"strconv"

	"sigpost/internal/service"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
)

// chooseScheme asks how the vendor's requests are signed, if there is a choice.
func (s *Screen) chooseScheme(vendor string) {
	s.shell.Hold(func() ui.Then {
		starters := service.StartersOf(vendor)
		if len(starters) == 1 {
			return func() { s.start(starters[0]) }
		}
		question := dialog.Choice{Title: vendor, Message: "Which credentials do you have?"}
		for i, starter := range starters {
			question.Options = append(question.Options, dialog.Option{
				Key:   strconv.Itoa(i + 1),
				Label: starter.Choice,
				Run:   func() { s.start(starter) },
			})
		}
		return func() { dialog.Choose(s.shell, question) }
	})
}

func (s *Screen) pickStarter() {
	s.shell.Hold(func() ui.Then {
		var entries []dialog.Entry
		for _, starter := range service.Starters() {
			entries = append(entries, dialog.Entry{
				Label:  starter.Title,
				Detail: starter.Scheme,
				Also:   starter.Scheme + " " + starter.Vendor,
				Run:    func() { s.start(starter) },
			})
		}
		return func() { dialog.Pick(s.shell, "Start with a vendor", entries) }
	})
}

func (s *Screen) start(starter service.Starter) {
	s.shell.Hold(func() ui.Then {
		dir := placeFor(s.Dir, starter.Scheme)
		_, err := s.User.NewStarter(starter.Scheme, dir)
		return func() {
			if !s.shell.Failed(err) {
				s.OpenStarter(dir)
				s.shell.Say(ui.Good, "Made the collection in %s", dir)
			}
		}
	})
}
