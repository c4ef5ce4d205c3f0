package schemefile

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"go.yaml.in/yaml/v3"

	"sigpost/internal/scheme/explain"
)

// part is a stretch of a text that gets a label.
type part struct {
	pieces explain.Text
	when   string
}

// content returns the keys that give a step a text: a value, a text or parts.
func (w *writer) content(text explain.Text) object {
	if len(text) == 1 && !text[0].IsFixed() && text[0].When == "" {
		return mapping().code("value", w.expr(text[0]))
	}
	parts, join := divide(text)
	if len(parts) < 2 || strings.HasPrefix(text[0].Fixed, `{"`) {
		return mapping().code("text", w.template(text, ""))
	}
	var end string
	if last := parts[len(parts)-1]; join != "" && len(last.pieces) == 0 && last.when == "" {
		parts = parts[:len(parts)-1]
		end = join
	}
	var nodes []*yaml.Node
	for _, p := range parts {
		nodes = append(nodes, w.part(p))
	}
	return mapping().code("join", join).code("end", end).list("parts", nodes)
}

func (w *writer) part(p part) *yaml.Node {
	isValue := len(p.pieces) == 1 && !p.pieces[0].IsFixed() && (p.pieces[0].When == "" || p.pieces[0].When == p.when)
	if isValue && p.when == "" {
		expr := w.expr(p.pieces[0])
		// These would be read as the keys of a part's long form.
		if label := w.label(p); !slices.Contains([]string{"label", "value", "text", "when", "bare", "default", "optional"}, label) {
			return mapping().code(label, expr).Node
		}
	}
	content := w.template(p.pieces, p.when) // this writes the steps that the label may name
	o := mapping().inline().text("label", w.label(p))
	if isValue {
		o.code("value", w.expr(p.pieces[0]))
	} else {
		o.code("text", content)
	}
	return o.code("when", p.when).Node
}

// label names a part after the name that its fixed text gives it, or its first value.
func (w *writer) label(p part) string {
	var name, value string
	for _, piece := range p.pieces {
		switch {
		case value != "":
		case piece.Step != nil:
			value = w.names[piece.Step]
		case piece.Value != nil && piece.Value.Origin == explain.FromClock:
			value = w.expr(piece)
		case piece.Value != nil:
			value = piece.Value.Label
		case strings.HasSuffix(strings.TrimSpace(piece.Fixed), ":") || strings.HasSuffix(piece.Fixed, "="):
			name = strings.TrimFunc(piece.Fixed, isMark)
		}
	}
	const longestName = 30
	if len(name) > longestName || strings.ContainsFunc(name, func(r rune) bool { return isMark(r) && r != '-' && r != '_' }) {
		name = ""
	}
	if len(p.pieces) == 0 {
		return "empty"
	}
	return cmp.Or(name, strings.ReplaceAll(value, "_", " "), "fixed text")
}

func isMark(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }

// divide cuts a text at the separator that its values have between them, if any.
func divide(text explain.Text) (parts []part, join string) {
	for _, separator := range []string{"\r\n", "\n", "|", "&", ";", ",", "#", ":", ".", " "} {
		parts, ok := splitAt(text, separator)
		if ok && len(parts) > 1 && (strings.HasSuffix(separator, "\n") || isOneValueEach(parts)) {
			return parts, separator
		}
	}
	for _, piece := range text {
		last := len(parts) - 1
		if last >= 0 && len(parts[last].pieces) == 1 && parts[last].pieces[0].IsFixed() && parts[last].when == piece.When {
			parts[last].pieces = append(parts[last].pieces, piece)
		} else {
			parts = append(parts, part{pieces: explain.Text{piece}, when: piece.When})
		}
	}
	return parts, ""
}

// isOneValueEach reports whether no part has two values, and at most one has none.
func isOneValueEach(parts []part) bool {
	fixedParts := 0
	for _, p := range parts {
		values := len(slices.DeleteFunc(slices.Clone(p.pieces), explain.Piece.IsFixed))
		if values > 1 {
			return false
		}
		if values == 0 && len(p.pieces) > 0 {
			fixedParts++
		}
	}
	return fixedParts <= 1
}

// splitAt reports false if a separator has a condition that its part lacks.
func splitAt(text explain.Text, separator string) ([]part, bool) {
	parts := []part{{}}
	for _, piece := range text {
		stretches := []string{""}
		if piece.IsFixed() {
			stretches = strings.Split(piece.Fixed, separator)
		}
		for i, stretch := range stretches {
			if i > 0 {
				parts = append(parts, part{when: piece.When})
			}
			current := &parts[len(parts)-1]
			if piece.IsFixed() && stretch == "" {
				continue
			}
			isItsOwnCondition := piece.Value != nil && piece.Value.Source == current.when
			if current.when != "" && piece.When != current.when && !isItsOwnCondition {
				return nil, false
			}
			piece.Fixed = stretch
			current.pieces = append(current.pieces, piece)
		}
	}
	return parts, true
}
