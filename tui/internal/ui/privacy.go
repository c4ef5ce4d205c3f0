package ui

import (
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
)

// Privacy decides what may be on screen. Secrets are masked until Revealed.
// While Presenting, card data and whatever looks like a credential are masked as
// well, and nothing is revealed.
type Privacy struct {
	Revealed, Presenting bool

	// Secrets are remembered for as long as the program runs: one that has been
	// replaced can still be in an earlier response.
	secrets  *redact.Redactor
	audience audience
}

// Source is a request or an exchange.
type Source interface {
	SecretValues() []string
	Findings() redact.Findings
}

// Learn adds values to mask wherever they turn up.
func (p *Privacy) Learn(secrets ...string) { p.secrets = p.secrets.With(secrets...) }

// LearnFrom adds the secrets of what was sent or received, and for an audience
// its credentials too.
func (p *Privacy) LearnFrom(source Source) {
	p.Learn(source.SecretValues()...)
	p.audience.remember(source.Findings())
}

// LearnText adds, for an audience, the credentials in a message from elsewhere.
func (p *Privacy) LearnText(message string) {
	const searched = 1 << 20
	var found redact.Findings
	found.AddText(message[:min(len(message), searched)])
	p.audience.remember(found)
}

// Follow is LearnFrom for the request being edited. It forgets the credentials of
// the last call, and must be called again when presenter mode starts.
func (p *Privacy) Follow(draft Source) {
	p.Learn(draft.SecretValues()...)
	if p.Presenting {
		p.audience.follow(draft.Findings())
	}
}

// Redactor returns what masks text in the present mode; nil masks nothing.
func (p *Privacy) Redactor() *redact.Redactor {
	switch {
	case p.Presenting:
		return p.audience.redactor(p.secrets)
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
	if p.Presenting && redact.NamesCredential(name, text.Reveal()) {
		return taint.Mask
	}
	return p.Show(text)
}

// ForAudience masks text that is about to leave the screen, if presenting.
func (p *Privacy) ForAudience(text string) string {
	if !p.Presenting {
		return text
	}
	return p.Mask(text)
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
