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

	"sigpost/internal/convert/script/world"
	"sigpost/internal/scheme/explain"
)

// randomness is what the scripts do with the random values that they draw. One
// value can be the scheme's nonce; any other becomes a variable of the request.
type randomness struct {
	// shape is the nonce's, as a scheme spells it, or empty if there is none.
	shape string
	// draw is the draw that is the nonce. If it is negative, made holds the nonce
	// that the scripts put together in each take.
	draw int
	made [proofTake + 1]string
	// drawn lists the draws that become variables.
	drawn []drawnValue
}

type drawnValue struct {
	draw int
	// name is the variable's, and value its definition.
	name, value string
}

func spell(d world.Draw) string {
	if d.IsUUID {
		return d.Value
	}
	return hex.EncodeToString([]byte(d.Value))
}

func (t *trial) drawn(index int) string {
	if index >= len(t.result.Draws) {
		return ""
	}
	return spell(t.result.Draws[index])
}

func (r *randomness) nonce(t *trial) string {
	switch {
	case r.shape == "":
		return ""
	case r.draw < 0:
		return r.made[t.take]
	}
	return t.drawn(r.draw)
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
	if err := s.findMadeNonce(first); err != nil {
		return err
	}
	for i, d := range first.result.Draws {
		if !shows(first.record()+strings.Join(slices.Collect(maps.Values(first.result.Set)), "\x00"), d) {
			continue
		}
		definition := ""
		if d.IsUUID {
			definition = "{{$uuid}}"
		} else if len(d.Value) == 16 {
			definition = "{{$randomHex}}"
		}
		// One in the body or the path is the request's own, such as an order's id.
		isData := strings.Contains(first.after.address+first.after.body, spell(d))
		switch {
		case r.shape == "" && first.signs() && shows(first.record(), d) && (!isData || definition == ""):
			r.draw = i
			r.shape = "uuid"
			if !d.IsUUID {
				r.shape = fmt.Sprintf("hex(%d)", 2*len(d.Value))
			}
		case definition != "":
			name := "random_id"
			if len(r.drawn) > 0 {
				name += "_" + strconv.Itoa(len(r.drawn)+1)
			}
			r.drawn = append(r.drawn, drawnValue{draw: i, name: name, value: definition})
		}
	}
	return nil
}

// findMadeNonce looks for a value that the scripts put together from random
// numbers: the shortest stretch of text that changes with nothing but the seed.
func (s *subject) findMadeNonce(first *trial) error {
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
	r := &s.cast.randomness
	for i := range runs[0] {
		var texts [proofTake + 1]string
		for seed := range texts {
			texts[seed] = runs[seed][i]
		}
		made, shape := nonceIn(texts)
		if shape != "" && (r.shape == "" || len(made[0]) < len(r.made[0])) {
			*r = randomness{shape: shape, draw: -1, made: made}
		}
	}
	return nil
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

// nonceIn returns the stretch in which texts differ, and its shape if a nonce can have one.
func nonceIn(texts [proofTake + 1]string) (made [proofTake + 1]string, shape string) {
	made = texts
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
	if all == strings.ToUpper(all) { // the scheme changes the case back
		for i := range made {
			made[i] = strings.ToLower(made[i])
		}
		all = strings.ToLower(all)
	}
	for _, kind := range [][2]string{{"digits", `^\d+$`}, {"hex", `^[\da-f]+$`}, {"alnum", `^[\da-zA-Z]+$`}} {
		if regexp.MustCompile(kind[1]).MatchString(all) && length <= 256 && !slices.Contains(made[:], "") {
			return made, fmt.Sprintf("%s(%d)", kind[0], length)
		}
	}
	if regexp.MustCompile(`^(?:[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})+$`).MatchString(all) {
		return made, "uuid"
	}
	return made, ""
}
