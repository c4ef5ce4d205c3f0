// Package eval evaluates a scheme for one message: it signs, verifies and traces.
// It does no I/O and reads no clock. Package signing is its public face; packages
// of this module use eval itself.
package eval

import "sigpost/internal/secret/taint"

// Text is a run of bytes, some of which may be secret.
type Text = taint.Text

// Span is a stretch of a [Text] with one origin.
type Span = taint.Span

// Plain returns text that may be shown.
func Plain(text string) Text { return taint.Plain(text) }

// Secret returns text that is masked wherever it is shown.
func Secret(text string) Text { return taint.Secret(text) }
