package eval

import (
	"slices"
	"strings"

	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/jsondoc"
)

func (r *reader) readJoin(join *syntax.Join, text Text) bool {
	if join.Form == syntax.Plain {
		return r.readPieces(flatten(join, r.activeParts(join)), text)
	}
	parts := slices.DeleteFunc(slices.Clone(join.Parts), func(p syntax.Part) bool {
		return p.Default || !p.Optional && !r.applies(p.When)
	})
	if join.Form == syntax.JSON {
		return r.readJSON(parts, text)
	}
	fields := splitFields(text, join.FieldMark())
	return !slices.ContainsFunc(parts, func(p syntax.Part) bool { return !r.readField(p, fields) })
}

func flatten(join *syntax.Join, parts []syntax.Part) []syntax.Expr {
	var pieces []syntax.Expr
	for i, part := range parts {
		if i > 0 {
			pieces = append(pieces, syntax.Literal(join.Separator))
		}
		pieces = append(pieces, part.Value)
	}
	if join.End != "" {
		pieces = append(pieces, syntax.Literal(join.End))
	}
	return pieces
}

// splitFields leaves alone a mark between double quotes, as in keyId="SN=1,CA=x".
func splitFields(text Text, mark string) []Text {
	pieces, marks := taint.Separate(text, mark)
	if strings.Count(text.Reveal(), `"`)%2 != 0 {
		return pieces
	}
	var fields, open []Text
	quotes := 0
	for i, piece := range pieces {
		open = append(open, piece)
		quotes += strings.Count(piece.Reveal(), `"`)
		if quotes%2 != 0 && i < len(marks) {
			open = append(open, marks[i])
			continue
		}
		fields = append(fields, taint.Concat(open...))
		open = open[:0]
	}
	return fields
}

// readField finds a field by name. A signature may be given several times, as
// it is while a key is rotated, and any one may match.
func (r *reader) readField(part syntax.Part, fields []Text) bool {
	found := false
	for _, field := range fields {
		field = taint.Trim(field, " ")
		if !strings.HasPrefix(field.Reveal(), part.FieldStart()) {
			continue
		}
		before := len(r.claims)
		if !r.read(part.Value, field) {
			return false
		}
		if found && before > 0 && len(r.claims) == before+1 {
			r.mergeSignatures()
		}
		found = true
	}
	return found || part.Optional
}

// mergeSignatures makes one of the last two claims, if both give the signature.
func (r *reader) mergeSignatures() {
	last := r.claims[len(r.claims)-1]
	previous := &r.claims[len(r.claims)-2]
	if previous.expr == last.expr && r.def.CarriesSignature(last.expr) {
		previous.values = append(previous.values, last.values...)
		r.claims = r.claims[:len(r.claims)-1]
	}
}

func (r *reader) readJSON(parts []syntax.Part, text Text) bool {
	object, err := jsondoc.Parse(text.Reveal())
	if err != nil || object.Kind() != jsondoc.Object {
		return false
	}
	outer := r.field
	defer func() { r.field = outer }()
	for _, part := range parts {
		member := object.Member(part.Label)
		if member == nil && part.Optional {
			continue
		}
		if member == nil || !part.Bare && member.Kind() != jsondoc.String {
			return false
		}
		value := member.Text()
		if part.Bare {
			value = r.bareValue(part, member)
		}
		r.field = outer + " " + part.Label
		if !r.read(part.Value, taint.Derive(text, value)) {
			return false
		}
	}
	return true
}

// bareValue forgives other spacing in an object or a list that the file spells out.
func (r *reader) bareValue(part syntax.Part, member *jsondoc.Value) string {
	literal, isLiteral := part.Value.(syntax.Literal)
	if !isLiteral || len(member.Members()) == 0 {
		return member.Raw
	}
	if want, err := jsondoc.Parse(string(literal)); err == nil && want.Equal(member) {
		return want.Raw
	}
	return member.Raw
}
