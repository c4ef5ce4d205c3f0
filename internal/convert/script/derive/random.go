package derive

import (
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script/world"
	"sigpost/internal/scheme/explain"
)

// randomness is what the scripts do with the random values that they draw. One
// value can be the scheme's nonce; any other becomes a variable of the request.
type randomness struct {
	// shape is the nonce's, as a scheme spells it, or empty if there is none.
	shape string
	value randomValue
	drawn []drawnValue
}

// randomValue is a draw, or else a text that the scripts put together from random numbers.
type randomValue struct {
	draw int
	// made holds that text in each take.
	made [proofTake + 1]string
}

type drawnValue struct {
	randomValue
	// name is the variable's, and value its definition.
	name, value string
}

func (v randomValue) in(t *trial) string {
	switch {
	case v.made[0] != "":
		return v.made[t.take]
	case v.draw < len(t.result.Draws):
		return spell(t.result.Draws[v.draw])
	}
	return ""
}

func (r *randomness) addDrawn(v randomValue, definition string) {
	name := "random_id"
	if len(r.drawn) > 0 {
		name += "_" + strconv.Itoa(len(r.drawn)+1)
	}
	r.drawn = append(r.drawn, drawnValue{randomValue: v, name: name, value: definition})
}

// definition returns that of a drawn variable, and a reference to any other.
func (r *randomness) definition(name string) string {
	for _, d := range r.drawn {
		if d.name == name {
			return d.value
		}
	}
	return imported.Ref(name)
}

func spell(d world.Draw) string {
	if d.IsUUID || d.Most > 0 {
		return d.Value
	}
	return hex.EncodeToString([]byte(d.Value))
}

func (r *randomness) nonce(t *trial) string {
	if r.shape == "" {
		return ""
	}
	return r.value.in(t)
}

// spellings returns the ways in which a draw may show in a text.
func spellings(d world.Draw) []string {
	text := spell(d)
	all := []string{text, strings.ToUpper(text)}
	if d.IsUUID {
		bare := strings.ReplaceAll(text, "-", "")
		return append(all, bare, strings.ToUpper(bare), bare[:16], text[:8], base64.StdEncoding.EncodeToString([]byte(text)))
	}
	return append(all, d.Value, base64.StdEncoding.EncodeToString([]byte(d.Value)), base64.RawURLEncoding.EncodeToString([]byte(d.Value)))
}

func shows(text string, d world.Draw) bool {
	return len(d.Value) >= 4 && slices.ContainsFunc(spellings(d), func(spelt string) bool { return strings.Contains(text, spelt) })
}

func (s *subject) settleRandomness(first *trial) error {
	r := &s.cast.randomness
	if err := s.findMadeValues(first); err != nil {
		return err
	}
	for i, d := range first.result.Draws {
		if !shows(first.record()+strings.Join(slices.Collect(maps.Values(first.result.Set)), "\x00"), d) {
			continue
		}
		definition := fmt.Sprintf("{{$random %d 0-9a-f}}", 2*len(d.Value))
		if d.IsUUID {
			definition = "{{$uuid}}"
		} else if d.Most > 0 {
			definition = fmt.Sprintf("{{$randomInt %d %d}}", d.Least, d.Most)
		}
		// One in the body or the path is the request's own, such as an order's id.
		isData := strings.Contains(first.after.address+first.after.body, spell(d))
		switch {
		case r.shape == "" && first.signs() && shows(first.record(), d) && !isData && d.Most == 0:
			r.value = randomValue{draw: i}
			r.shape = "uuid"
			if !d.IsUUID {
				r.shape = fmt.Sprintf("hex(%d)", 2*len(d.Value))
			}
		default:
			r.addDrawn(randomValue{draw: i}, definition)
		}
	}
	return nil
}

// findMadeValues looks for values that the scripts put together from random
// numbers: the shortest stretches of text that change with nothing but the seed.
func (s *subject) findMadeValues(first *trial) error {
	runs := [][]string{randomTexts(first)}
	for seed := secondTake; seed <= proofTake; seed++ {
		tried, err := s.trySeeded(s.template, firstTake, seed, nil)
		if err != nil {
			return err
		}
		texts := randomTexts(tried)
		if len(texts) != len(runs[0]) || slices.Equal(texts, runs[0]) {
			return nil
		}
		runs = append(runs, texts)
	}
	var found []madeValue
	for i := range runs[0] {
		var texts [proofTake + 1]string
		for seed := range texts {
			texts[seed] = runs[seed][i]
		}
		if value, ok := madeValueIn(texts); ok {
			found = append(found, value)
		}
	}
	slices.SortStableFunc(found, func(a, b madeValue) int { return len(a.made[0]) - len(b.made[0]) })
	var kept []string
	for _, value := range found {
		if !slices.ContainsFunc(kept, func(text string) bool { return strings.Contains(value.made[0], text) }) {
			kept = append(kept, value.made[0])
			s.cast.randomness.addMade(value, first)
		}
	}
	return nil
}

// madeValue is a random text, and the characters that it is made of.
type madeValue struct {
	randomValue
	// kind is digits, hex, alnum or uuid, as a scheme spells its nonce.
	kind     string
	alphabet string
	length   int
}

func (r *randomness) addMade(v madeValue, first *trial) {
	isData := strings.Contains(first.after.address+first.after.body, v.made[0])
	if r.shape != "" || isData || !first.signs() || !strings.Contains(first.record(), v.made[0]) {
		definition := fmt.Sprintf("{{$random %d %s}}", v.length, v.alphabet)
		if v.kind == "uuid" {
			definition = "{{$uuid}}"
		}
		r.addDrawn(v.randomValue, definition)
		return
	}
	if strings.HasSuffix(v.alphabet, "-F") || v.alphabet == "0-9A-Z" { // the scheme changes the case back
		for i := range v.made {
			v.made[i] = strings.ToLower(v.made[i])
		}
	}
	r.value = v.randomValue
	r.shape = fmt.Sprintf("%s(%d)", v.kind, v.length)
	if v.kind == "uuid" {
		r.shape = v.kind
	}
}

// randomTexts returns the texts of a run that may hold a nonce, less the draws
// that show as they are. One that holds a hash is left empty.
func randomTexts(t *trial) []string {
	var texts []string
	for _, name := range slices.Sorted(maps.Keys(t.result.Set)) {
		texts = append(texts, t.result.Set[name])
	}
	for _, change := range t.changes() {
		texts = append(texts, change.value)
	}
	for _, operation := range t.operations {
		texts = append(texts, operation.Input)
	}
	for i, text := range texts {
		isEncoded := slices.ContainsFunc(t.result.Operations, func(o world.Operation) bool {
			return o.IsEncoding() && len(o.Output) > 8 && strings.Contains(text, o.Output[:len(o.Output)-4])
		})
		if isEncoded || explain.Mentions(text, t.operations) {
			texts[i] = ""
		}
		for _, d := range t.result.Draws {
			if shows(text, d) {
				texts[i] = ""
			}
		}
	}
	return texts
}

// madeValueIn returns the stretch in which texts differ, if it is an id of some
// kind. A short one could be an amount, whose range a few runs do not show.
func madeValueIn(made [proofTake + 1]string) (madeValue, bool) {
	const shortest, longest = 5, 256
	isShared := func(at func(string) byte) bool {
		return !slices.ContainsFunc(made[:], func(text string) bool { return text == "" || at(text) != at(made[0]) })
	}
	for made[0] != "" && isShared(func(text string) byte { return text[0] }) {
		for i := range made {
			made[i] = made[i][1:]
		}
	}
	for made[0] != "" && isShared(func(text string) byte { return text[len(text)-1] }) {
		for i := range made {
			made[i] = made[i][:len(made[i])-1]
		}
	}
	all := strings.Join(made[:], "")
	length := len(slices.MaxFunc(made[:], func(a, b string) int { return len(a) - len(b) }))
	if length < shortest || length > longest || slices.Contains(made[:], "") {
		return madeValue{}, false
	}
	value := madeValue{randomValue: randomValue{made: made}, length: length, kind: "uuid"}
	for _, kind := range [][2]string{
		{"digits", "0-9"}, {"hex", "0-9a-f"}, {"hex", "0-9A-F"}, {"alnum", "0-9a-z"}, {"alnum", "0-9A-Z"}, {"alnum", "0-9a-zA-Z"},
	} {
		if regexp.MustCompile("^[" + kind[1] + "]+$").MatchString(all) {
			value.kind = kind[0]
			value.alphabet = kind[1]
			if value.kind == "digits" { // as a number, it must not start with a zero
				value.alphabet = "1-9"
			}
			return value, true
		}
	}
	return value, regexp.MustCompile(`^(?:[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})+$`).MatchString(all)
}
