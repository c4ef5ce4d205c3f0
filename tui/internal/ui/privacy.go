package ui

import (
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
)

// Privacy decides what may be on screen. Secrets are masked until Revealed.
// While Presenting, keys, card numbers and security codes are masked as well,
// and nothing is revealed.
type Privacy struct {
	Revealed, Presenting bool

	// Secrets are remembered for as long as the program runs: one that has been
	// replaced can still be in an earlier response.
	secrets, everything *redact.Redactor
}

// Learn adds values to mask wherever they turn up.
func (p *Privacy) Learn(secrets ...string) {
	if p.secrets == nil {
		p.secrets, p.everything = redact.New(), redact.New().WithCards()
	}
	p.secrets, p.everything = p.secrets.With(secrets...), p.everything.With(secrets...)
}

// LearnKeys adds values that are masked only while presenting.
func (p *Privacy) LearnKeys(keys ...string) {
	p.Learn()
	p.everything = p.everything.With(keys...)
}

// Redactor returns what masks text in the present mode; nil masks nothing.
func (p *Privacy) Redactor() *redact.Redactor {
	switch {
	case p.Presenting:
		p.LearnKeys()
		return p.everything
	case p.Revealed:
		return nil
	}
	return p.secrets
}

// Open reports whether secrets are shown.
func (p *Privacy) Open() bool { return p.Revealed && !p.Presenting }

// Mask hides secrets in text that has no taint, such as a response.
func (p *Privacy) Mask(text string) string { return p.Redactor().Mask(text) }

// Show returns tainted text as it may be shown.
func (p *Privacy) Show(text taint.Text) string {
	if p.Open() {
		if _, hole := taint.FirstUnknown(text); !hole {
			return text.Reveal()
		}
	}
	return p.Mask(text.String())
}

// ShowNamed is Show for a value that only its name gives away, as a security
// code's does.
func (p *Privacy) ShowNamed(name string, text taint.Text) string {
	if p.Presenting && redact.IsCodeField(name) {
		return taint.Mask
	}
	return p.Show(text)
}

// Hide is the hook for viewers.
func (p *Privacy) Hide(text string) [][2]int { return p.Redactor().Ranges(text) }

// HideTyped is the hook for editors, which hide what the user types only from
// an audience.
func (p *Privacy) HideTyped(text string) [][2]int {
	if !p.Presenting {
		return nil
	}
	return p.Hide(text)
}
