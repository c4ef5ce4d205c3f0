package signing

import "sigpost/internal/secret/taint"

// Text is an immutable run of bytes, some of which may be secret. The zero value
// is empty. Its methods are:
//
//	Reveal() string   the bytes, secrets included
//	String() string   the bytes with each secret masked, as fmt and JSON show them
//	Spans() []Span    a copy of the stretches that it is made of
type Text = taint.Text

// Span is a stretch of a [Text] with one origin. It has Reveal and String too,
// and these fields:
//
//	Label string   the part of a step that the bytes came from
//	Secret bool    they are a secret, or can be turned back into one
//	Unknown bool   they are the name of a missing variable, in place of its value
type Span = taint.Span

// Plain returns text that may be shown.
func Plain(text string) Text { return taint.Plain(text) }

// Secret returns text that is masked wherever it is shown.
func Secret(text string) Text { return taint.Secret(text) }
