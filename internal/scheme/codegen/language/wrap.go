package language

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// Wrap says how a line that is too long may be broken.
type Wrap struct {
	// Width is 0 if lines are never broken.
	Width int
	// Comma is set if the last item of a broken list has a comma too.
	Comma bool
	// Together is set if arguments that fit on one line of their own go there.
	Together bool
	// Hug is set if a closing bracket stays on the line of the last item.
	Hug bool
	// Operator is "leading" or "trailing": the end of the line that it goes to.
	// "enclosed" is leading, in a language that needs brackets round the whole.
	Operator string
	// Chain is set if a line may start with the dot of a method call.
	Chain bool
}

// asWritten marks a line that its author has laid out.
const asWritten = "\x04"

// wrapper breaks lines of source that still has marks for its atoms.
type wrapper struct {
	*Language
	atoms *atoms
}

func (w wrapper) all(source string) string {
	var lines []string
	for line := range strings.SplitSeq(source, "\n") {
		text := strings.TrimLeft(line, " \t")
		margin := line[:len(line)-len(text)]
		if w.Wrap.Width == 0 || isComment(text) || strings.Contains(line, asWritten) {
			lines = append(lines, strings.ReplaceAll(line, asWritten, ""))
			continue
		}
		lines = append(lines, w.line(margin, text, false)...)
	}
	return strings.Join(lines, "\n")
}

func (w wrapper) width(text string) int {
	const tabWidth = 4
	return utf8.RuneCountInString(w.atoms.expand(text)) + (tabWidth-1)*strings.Count(text, "\t")
}

// line breaks text, which is enclosed if it is already inside brackets.
func (w wrapper) line(margin, text string, enclosed bool) []string {
	if w.width(margin+text) <= w.Wrap.Width {
		return []string{margin + text}
	}
	o := outlineOf(text)
	if lines := w.atOperators(margin, text, o, enclosed); lines != nil {
		return lines
	}
	if lines := w.atCalls(margin, text, o); lines != nil {
		return lines
	}
	if lines := w.atBrackets(margin, text, o); lines != nil {
		return lines
	}
	return []string{margin + text}
}

// loosestOperators finds the places where an expression falls apart most naturally.
func (w wrapper) loosestOperators(text string, o outline) []span {
	var found []span
	best := sum
	for _, word := range o.words[1:] {
		level := w.levelOf(text[word.start:word.end])
		if level == comparison || level == negation || level < best {
			continue
		}
		if level > best {
			found = nil
		}
		best = level
		found = append(found, word)
	}
	return found
}

func (w wrapper) atOperators(margin, text string, o outline, enclosed bool) []string {
	operators := w.loosestOperators(text, o)
	if len(operators) == 0 {
		return nil
	}
	if w.Wrap.Operator == "enclosed" && !enclosed {
		return w.enclose(margin, text)
	}
	var pieces []string
	from := 0
	for _, operator := range operators {
		cut := operator.start
		if w.Wrap.Operator == "trailing" {
			cut = operator.end + 1
		}
		pieces = append(pieces, strings.TrimSpace(text[from:cut]))
		from = cut
	}
	pieces = append(pieces, text[from:])
	if w.levelOf(text[operators[0].start:operators[0].end]) == sum {
		pieces = w.filled(margin+w.Indent, pieces)
	}
	further := margin + w.Indent
	if w.Wrap.Operator == "enclosed" {
		further = margin
	}
	lines := w.inBrackets(margin, pieces[0])
	for _, piece := range pieces[1:] {
		lines = append(lines, w.inBrackets(further, piece)...)
	}
	return lines
}

// filled puts as many pieces of text on a line as fit, and ends a line where the text does.
func (w wrapper) filled(margin string, pieces []string) []string {
	lines := []string{pieces[0]}
	for _, piece := range pieces[1:] {
		last := lines[len(lines)-1]
		ending := strings.TrimRight(w.atoms.expand(last), "\"'` +.")
		if strings.HasSuffix(ending, `\n`) || w.width(margin+last+" "+piece) > w.Wrap.Width {
			lines = append(lines, piece)
		} else {
			lines[len(lines)-1] = last + " " + piece
		}
	}
	return lines
}

// inBrackets breaks one operand, and only inside its brackets.
func (w wrapper) inBrackets(margin, text string) []string {
	if w.width(margin+text) > w.Wrap.Width {
		if lines := w.atBrackets(margin, text, outlineOf(text)); lines != nil {
			return lines
		}
	}
	return []string{margin + text}
}

// enclose puts the value of an assignment, or a condition, in brackets.
func (w wrapper) enclose(margin, text string) []string {
	head, value, found := strings.Cut(text, " = ")
	head += " = ("
	tail := ")"
	if condition, isIf := strings.CutPrefix(text, "if "); isIf {
		head = "if ("
		value = strings.TrimSuffix(condition, ":")
		tail = "):"
	} else if !found {
		return nil
	}
	return slices.Concat([]string{margin + head}, w.line(margin+w.Indent, value, true), []string{margin + tail})
}

// atCalls puts each call of a chain on its own line.
func (w wrapper) atCalls(margin, text string, o outline) []string {
	var cuts []int
	for _, pair := range o.brackets {
		if strings.HasPrefix(text[pair.end:], ".") {
			cuts = append(cuts, pair.end)
		}
	}
	if !w.Wrap.Chain || len(cuts) < 2 {
		return nil
	}
	lines := w.inBrackets(margin, text[:cuts[0]])
	for i, cut := range cuts {
		end := len(text)
		if i+1 < len(cuts) {
			end = cuts[i+1]
		}
		lines = append(lines, w.inBrackets(margin+w.Indent, text[cut:end])...)
	}
	return lines
}

// atBrackets opens up the widest pair of brackets, with an item on each line.
func (w wrapper) atBrackets(margin, text string, o outline) []string {
	pair, found := w.widest(text, o)
	if !found {
		return nil
	}
	// A list that is a call's only argument shares the call's lines.
	inner := outlineOf(text[pair.start+1 : pair.end-1])
	isAll := len(inner.brackets) == 1 && inner.brackets[0] == span{0, pair.end - pair.start - 2}
	if isAll && text[pair.start+1] != '(' && !w.isBlock(text, span{pair.start + 1, pair.end - 1}) {
		pair = span{pair.start + 1, pair.end - 1}
	}
	isList := text[pair.start] != '(' || followsName(text, pair.start)
	isGroup := !isList
	items := splitItems(strings.TrimSpace(text[pair.start+1 : pair.end-1]))
	lines := []string{margin + text[:pair.start+1]}
	// A call's arguments share one line if they fit on it.
	if together := strings.Join(items, ", "); w.Wrap.Together && text[pair.start] == '(' && w.width(margin+w.Indent+together)+2 <= w.Wrap.Width {
		items = []string{together}
		isList = false
	}
	for i, item := range items {
		broken := w.line(margin+w.Indent, item, true)
		if isGroup && len(items) == 1 && w.Wrap.Operator != "enclosed" {
			broken = w.flush(margin+w.Indent, broken)
		}
		if i < len(items)-1 || isList && w.Wrap.Comma {
			broken[len(broken)-1] += ","
		}
		lines = append(lines, broken...)
	}
	if w.Wrap.Hug && text[pair.start] == '(' {
		lines[len(lines)-1] += text[pair.end-1:]
		return lines
	}
	return append(lines, margin+text[pair.end-1:])
}

// flush takes the extra indent off the later lines of an expression that has brackets to itself.
func (w wrapper) flush(margin string, lines []string) []string {
	if len(lines) < 2 || strings.HasSuffix(lines[0], "(") || strings.HasSuffix(lines[0], "[") || strings.HasSuffix(lines[0], "{") {
		return lines
	}
	for i := 1; i < len(lines); i++ {
		if rest, indented := strings.CutPrefix(lines[i], margin+w.Indent); indented {
			lines[i] = margin + rest
		}
	}
	return lines
}

// widest leaves out an index, an empty pair, and a block, which has no items.
func (w wrapper) widest(text string, o outline) (best span, found bool) {
	most := 0
	for _, pair := range o.brackets {
		isIndex := text[pair.start] == '[' && followsName(text, pair.start)
		width := w.width(text[pair.start+1 : pair.end-1])
		if !isIndex && !w.isBlock(text, pair) && width > most {
			best = pair
			most = width
		}
	}
	return best, most > 0
}

// isBlock reports whether brackets hold a comprehension, or a closure that follows a call.
func (w wrapper) isBlock(text string, pair span) bool {
	inside := text[pair.start+1 : pair.end-1]
	switch text[pair.start] {
	case '[':
		return slices.ContainsFunc(outlineOf(inside).words, func(word span) bool { return inside[word.start:word.end] == "for" })
	case '{':
		return w.Terminator == "" && strings.HasSuffix(text[:pair.start], " ") && followsName(text, pair.start-1) && !strings.HasSuffix(text[:pair.start], "> ")
	}
	return false
}

func followsName(text string, at int) bool {
	return at > 0 && (isNameByte(text[at-1]) || strings.IndexByte(")]>?", text[at-1]) >= 0)
}

func splitItems(list string) []string {
	var items []string
	from := 0
	for _, comma := range outlineOf(list).commas {
		items = append(items, strings.TrimSpace(list[from:comma]))
		from = comma + 1
	}
	return append(items, strings.TrimSpace(list[from:]))
}

// fill breaks a comment's text into lines.
func fill(text string, width int) []string {
	var lines []string
	for word := range strings.FieldsSeq(text) {
		last := len(lines) - 1
		if last >= 0 && utf8.RuneCountInString(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
