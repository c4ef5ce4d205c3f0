package learn

import (
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/scheme/explain"
	"sigpost/internal/secret/detect"
)

func partOf(piece explain.Piece) Part {
	var part Part
	switch {
	case piece.Value != nil:
		part = Part{Label: piece.Value.Label, Expr: piece.Value.Expr()}
	case piece.Step != nil:
		part = Part{Label: "encoded text", Expr: explain.Pipe("…", piece.Calls)}
	default:
		part = Part{Expr: fmt.Sprintf("%q", piece.Fixed)}
	}
	if piece.When != "" {
		part.Expr += ", when " + piece.When
	}
	return part
}

func (d *draft) parts() []Part {
	var parts []Part
	for _, piece := range d.signed.Input {
		parts = append(parts, partOf(piece))
	}
	return parts
}

// Outline names the parts of the signed text in one line.
func Outline(parts []Part) string {
	names := make([]string, len(parts))
	for i, part := range parts {
		names[i] = part.Label
		if part.Label == "" {
			names[i] = part.Expr
		}
	}
	return strings.Join(names, " + ")
}

func (l *learner) outline(e *example) string {
	var parts []Part
	for _, piece := range l.textOf(e) {
		parts = append(parts, partOf(piece))
	}
	return Outline(parts)
}

// method says how the text becomes the signature.
func (d *draft) method() string {
	lead := d.examples[0]
	encoding := "Base64"
	if strings.Trim(lead.signature.text, "0123456789abcdefABCDEF") == "" {
		encoding = "hex"
	}
	if !strings.Contains(lead.valueOf(lead.signature.Place), lead.signature.text) && encoding == "hex" {
		encoding = "hex and then Base64"
	}
	return lead.seal.describe() + " in " + encoding
}

// questions says what the examples leave open.
func (d *draft) questions() []Question {
	questions := []Question{}
	add := func(q Question) {
		if !slices.ContainsFunc(questions, func(old Question) bool { return old.Settle == q.Settle }) {
			questions = append(questions, q)
		}
	}
	for _, piece := range d.signed.Input {
		if piece.Value != nil {
			for _, q := range d.lookalikes(piece.Value) {
				add(q)
			}
		}
		for word := range strings.FieldsFuncSeq(piece.Fixed, func(r rune) bool { return strings.ContainsRune(" \n:;|&=,", r) }) {
			if detect.LooksRandom(word) || len(word) >= 6 && strings.Trim(word, "0123456789") == "" {
				add(Question{
					What:   fmt.Sprintf("whether %q is the same for everyone; it is taken for fixed text", word),
					Settle: "a request from another account, or that value given as a variable",
				})
			}
		}
	}
	for _, part := range []string{"body", "query"} {
		if !slices.ContainsFunc(d.examples, func(e *example) bool { return !isEmptyIn(e, part) }) && !d.reads(part) {
			add(Question{What: "whether a " + part + " is signed; the scheme signs none", Settle: "a request with a " + part})
		}
	}
	hasBody := func(e *example) bool { return e.Request.Body != "" }
	if d.reads("body") && !slices.ContainsFunc(d.examples, func(e *example) bool { return !hasBody(e) }) {
		add(Question{What: "how a request with no body is signed; the scheme takes the body for empty", Settle: "a GET"})
	}
	return questions
}

func (d *draft) reads(source string) bool {
	for piece := range d.signed.Input.Walk {
		if piece.Value != nil && piece.Value.Source == source {
			return true
		}
	}
	return false
}

// lookalikes asks about the other forms of a part that every example spells as it does.
func (d *draft) lookalikes(chosen *explain.Term) []Question {
	isAlike := func(f form) bool {
		return f.term != nil && !slices.ContainsFunc(d.examples, func(e *example) bool {
			want, _ := chosen.Value(e.Observation)
			got, ok := f.in(e)
			return !ok || got != want
		})
	}
	var questions []Question
	for _, g := range d.examples[0].groups() {
		own := slices.IndexFunc(g.forms, func(f form) bool { return f.term != nil && f.term.Expr() == chosen.Expr() })
		for i, f := range g.forms {
			if own < 0 || i == own || !isAlike(f) {
				continue
			}
			if settle := g.forms[max(i, own)].shows; settle != "" {
				what := fmt.Sprintf("whether it signs the %s or the %s; the scheme signs the first", g.forms[own].term.Label, f.term.Label)
				questions = append(questions, Question{What: what, Settle: settle})
			}
		}
	}
	return questions
}
