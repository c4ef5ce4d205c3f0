package derive

import (
	"cmp"
	"encoding/base64"
	"encoding/hex"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/convert/script"
	"sigpost/internal/convert/script/world"
	"sigpost/internal/scheme/explain"
	"sigpost/internal/secret/detect"
)

// Literal is a credential that a script has in its text.
type Literal struct {
	// Hint is a name for the variable that is to hold it.
	Hint string
	// Value is empty if the script only marks the place for one.
	Value    string
	IsSecret bool
}

// literal is a text in the scripts that a marker can take the place of.
type literal struct {
	Literal
	// name stands for it among the variables.
	name string
	// text is how the scripts have it, and spans where, by their source.
	text  string
	spans map[string][]span
	// inUse is set while a marker takes its place, and isSure if it must never run as it is.
	inUse, isSure bool
}

// span is a stretch of a script. With quotes it is a whole literal, and otherwise a word in one.
type span struct {
	start, end int
	hasQuotes  bool
}

// literalPrefix starts the name that stands for a literal.
const literalPrefix = "literal-in-script-"

// maxLiterals bounds the literals of one group that are looked at.
const maxLiterals = 2000

// SyntaxOf returns the language in which a script is read without being run.
func SyntaxOf(language world.Language) script.Language {
	if language == world.Groovy {
		return script.Groovy
	}
	return script.JavaScript
}

func findLiterals(job Job) []*literal {
	var sources []string
	for _, s := range job.Scripts {
		sources = append(sources, s.Source)
	}
	for _, name := range slices.Sorted(maps.Keys(job.Code)) {
		sources = append(sources, standInFor(job.Code[name]))
	}
	var all []*literal
	byText := map[string]*literal{}
	add := func(source, hint, text string, at span) *literal {
		key := hint + "\x00" + text
		if byText[key] == nil {
			byText[key] = &literal{
				Literal: Literal{Hint: hint},
				name:    literalPrefix + strconv.Itoa(len(all)+1),
				text:    text,
				spans:   map[string][]span{},
			}
			all = append(all, byText[key])
		}
		l := byText[key]
		if !slices.Contains(l.spans[source], at) {
			l.spans[source] = append(l.spans[source], at)
		}
		return l
	}
	for _, source := range sources {
		for _, found := range script.Literals(source, SyntaxOf(job.Scripts[0].Language)) {
			if len(all) < maxLiterals {
				addLiteral(source, found, add)
			}
		}
	}
	return all
}

func addLiteral(source string, found script.Literal, add func(source, hint, text string, at span) *literal) {
	words := detect.Words(found.Name)
	isBlank := detect.IsStandIn(found.Value)
	marksAPlace := isBlank && len(words) > 0 && (len(found.Value) > 6 || detect.HasWord(words[len(words)-1:], "key id secret token"))
	isCredential := (found.IsCredential() || marksAPlace) && (!isBlank || !isAssignedAgain(source, found.Name))
	if !isCredential {
		for _, word := range strings.FieldsFunc(found.Value, func(r rune) bool { return strings.ContainsRune("&=:|,; \"", r) }) {
			if at := strings.Index(source[found.Start:found.End], word); at >= 0 && script.LooksLikeKey(word) {
				add(source, "secret", word, span{start: found.Start + at, end: found.Start + at + len(word)}).promote(true)
				return
			}
		}
	}
	if isCredential || !isBlank {
		l := add(source, found.Name, found.Value, span{start: found.Start, end: found.End, hasQuotes: true})
		if isCredential {
			l.promote(found.IsKey || detect.IsSecretSetting(found.Name, found.Value))
			l.isSure = l.isSure || found.IsKey || script.LooksLikeKey(found.Value)
		}
	}
}

func isAssignedAgain(source, name string) bool {
	assignment := regexp.MustCompile(`\b` + regexp.QuoteMeta(name) + `\s*\+?=[^=]`)
	return name != "" && len(assignment.FindAllStringIndex(source, 2)) > 1
}

func (l *literal) promote(isSecret bool) {
	l.inUse = true
	l.IsSecret = l.IsSecret || isSecret
	l.Hint = cmp.Or(l.Hint, "secret")
	if !detect.IsStandIn(l.text) {
		l.Value = l.text
	}
}

func (l *literal) marker(t take) string { return t.word(l.name, secretLength) }

func (l *literal) value(t take) string { return armouredLike(l.text, l.marker(t)) }

func (c *cast) literal(name string) *literal {
	for _, l := range c.literals {
		if l.inUse && l.name == name {
			return l
		}
	}
	return nil
}

// withMarkers returns a script with a marker in place of each credential.
func (c *cast) withMarkers(source string, t take) string {
	texts := map[span]string{}
	for _, l := range c.literals {
		if !l.inUse {
			continue
		}
		for _, at := range l.spans[source] {
			texts[at] = l.value(t)
			if at.hasQuotes {
				texts[at] = strconv.Quote(texts[at])
			}
		}
	}
	var b strings.Builder
	from := 0
	for _, at := range slices.SortedFunc(maps.Keys(texts), func(a, b span) int { return a.start - b.start }) {
		b.WriteString(source[from:at.start] + texts[at])
		from = at.end
	}
	return b.String() + source[from:]
}

// restoreLiteralIn puts back a literal that turns out to be a name, and reports
// whether there was one.
func (c *cast) restoreLiteralIn(name string) bool {
	for _, l := range c.literals {
		for t := range proofTake + 1 {
			if l.inUse && strings.Contains(name, l.marker(t)) {
				l.inUse = false
				return true
			}
		}
	}
	return false
}

// settleLiterals puts back the literals whose markers go nowhere, since those may
// choose a branch, and takes out any that turns out to be a key.
func (s *subject) settleLiterals(first *trial) (*trial, error) {
	record := first.record()
	changed := false
	for _, l := range s.cast.literals {
		switch marker := l.marker(firstTake); {
		case l.inUse && !l.isSure && (!holds(record, marker) || strings.Contains(first.outline(), marker)):
			l.inUse = false
			changed = true
		case !l.inUse && isKeyIn(first, l.text) && !isLabel(first, l.text):
			l.promote(true)
			changed = true
		}
	}
	s.findKeys(first)
	if len(s.cast.keys) == 0 && !changed && first.signs() {
		changed = s.promoteSalt(first)
	}
	s.cast.keys = nil
	s.cast.privateKeys = nil
	if !changed {
		return first, nil
	}
	again, err := s.trials(s.template, nil, firstTake)
	if err != nil {
		return nil, err
	}
	return again[0], nil
}

// isKeyIn reports whether a text is an operation's key, as it is or decoded.
func isKeyIn(t *trial, text string) bool {
	fromHex, _ := hex.DecodeString(text)
	fromBase64, _ := base64.RawStdEncoding.DecodeString(strings.TrimRight(text, "="))
	return slices.ContainsFunc(t.operations, func(operation explain.Operation) bool {
		return operation.Key != "" && slices.Contains([]string{text, string(fromHex), string(fromBase64)}, operation.Key)
	})
}

// isLabel reports whether a key is only a fixed word, as where a secret is the input.
func isLabel(t *trial, text string) bool {
	return !script.LooksLikeKey(text) && slices.ContainsFunc(t.result.Read, func(name string) bool {
		return detect.IsSecretName(name) && slices.ContainsFunc(t.operations, func(operation explain.Operation) bool {
			return operation.Key == text && operation.Input == t.values[name]
		})
	})
}

// promoteSalt takes the longest named literal that is hashed and not sent for the
// secret of a script that has no other.
func (s *subject) promoteSalt(t *trial) bool {
	const shortest = 4
	var best *literal
	sent := t.after.request()
	for _, l := range s.cast.literals {
		isHashed := slices.ContainsFunc(t.operations, func(operation explain.Operation) bool {
			return operation.Function != "" && strings.Contains(operation.Input, l.text)
		})
		isSent := strings.Contains(sent.URL+sent.Body, l.text) || slices.ContainsFunc(t.after.entries(), func(e entry) bool { return e.value == l.text })
		if isHashed && !isSent && len(l.text) >= shortest && (best == nil || len(l.text) > len(best.text)) {
			best = l
		}
	}
	if best != nil {
		best.promote(true)
	}
	return best != nil
}

// usedLiterals returns the literals that markers stand for, by name.
func (c *cast) usedLiterals() map[string]Literal {
	used := map[string]Literal{}
	for _, l := range c.literals {
		if l.inUse {
			found := l.Literal
			found.IsSecret = found.IsSecret || slices.Contains(c.keys, l.name)
			used[l.name] = found
		}
	}
	return used
}
