package taint

// Builder joins texts and labels them, with one copy of their spans.
type Builder struct{ spans []Span }

// NewBuilder returns a builder with room for so many spans.
func NewBuilder(spans int) Builder { return Builder{make([]Span, 0, spans)} }

// Add appends a text, with a label on each of its spans.
func (b *Builder) Add(t Text, label string) {
	for _, span := range t.own() {
		span.Label = label
		b.spans = append(b.spans, span)
	}
}

// Text returns what was added. The builder must not be used again.
func (b *Builder) Text() Text { return of(b.spans...) }
