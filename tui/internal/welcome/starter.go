package welcome

import (
	"slices"
	"strconv"

	"sigpost/internal/service"
	"sigpost/tui/internal/collectiondialogs"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
)

// chooseScheme asks how the vendor's requests are signed, if there is a choice.
func (s *Screen) chooseScheme(vendor string) {
	s.shell.Hold(func() ui.Then {
		starters := service.StartersOf(vendor)
		if len(starters) == 1 {
			return func() { s.start(starters[0].Scheme) }
		}
		question := dialog.Choice{Title: vendor, Message: "Which credentials do you have?"}
		for i, starter := range starters {
			question.Options = append(question.Options, dialog.Option{
				Key:   strconv.Itoa(i + 1),
				Label: starter.Choice,
				Run:   func() { s.start(starter.Scheme) },
			})
		}
		return func() { dialog.Choose(s.shell, question) }
	})
}

func (s *Screen) pickStarter() {
	s.shell.Hold(func() ui.Then {
		schemes := slices.DeleteFunc(service.BuiltinSchemes(), func(e service.SchemeEntry) bool { return e.Callback })
		entries := collectiondialogs.SchemeEntries(schemes, "", s.start)
		return func() { dialog.Pick(s.shell, "Start with a vendor", entries) }
	})
}

func (s *Screen) start(scheme string) {
	s.shell.Hold(func() ui.Then {
		dir := placeFor(s.Dir, scheme)
		_, err := s.User.NewStarter(scheme, dir)
		return func() {
			if !s.shell.Failed(err) {
				s.OpenStarter(dir)
				s.shell.Say(ui.Good, "Made the collection in %s", dir)
			}
		}
	})
}
