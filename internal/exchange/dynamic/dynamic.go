// Package dynamic reads and draws the values that differ on each send, such as
// {{$uuid}}, {{$date +7d}} and {{$randomInt 1 99}}.
package dynamic

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"time"

	"sigpost/internal/scheme/syntax"
	"sigpost/internal/text/placeholder"
	"sigpost/internal/text/uuid"
)

const (
	// MaxInt is the most that $randomInt can be asked for.
	MaxInt = math.MaxInt32 - 1
	// MaxLength is the most characters that $random can be asked for.
	MaxLength = 1000

	day      = 24 * time.Hour
	hexDigit = "0123456789abcdef"
)

// Names returns the dynamic values that need no arguments.
func Names() []string {
	return []string{
		"$uuid", "$guid", "$randomUUID", "$timestamp", "$timestampMs", "$isoTimestamp",
		"$date", "$randomInt", "$randomHex", placeholder.LiteralBraces,
	}
}

// Usage shows how a name takes arguments. It is empty for one that takes none.
func Usage(name string) string {
	switch word, _, _ := strings.Cut(name, " "); word {
	case "$timestamp", "$timestampMs", "$isoTimestamp":
		return "{{" + word + " -90s}}, with a shift in s, m, h or d"
	case "$date":
		return "{{$date +7d %d/%m/%Y}}, with a shift, a pattern or both"
	case "$randomInt":
		return fmt.Sprintf("{{$randomInt 1 99}}, with the least and the most, from 0 to %d", MaxInt)
	case "$random":
		return fmt.Sprintf("{{$random 12 A-Z0-9}}, with a length up to %d and the characters", MaxLength)
	}
	return ""
}

// Kind is a kind of [Value].
type Kind int

// The kinds.
const (
	Braces Kind = iota
	Time
	Number
	// Text is a UUID, or characters from an alphabet.
	Text
)

// Value says how to draw one.
type Value struct {
	Kind        Kind
	Clock       syntax.Clock
	Least, Most int64
	Nonce       syntax.Nonce
}

// Parse reads what is between the braces.
func Parse(name string) (Value, bool) {
	word, arguments, _ := strings.Cut(name, " ")
	switch word {
	case "$uuid", "$guid", "$randomUUID":
		return Value{Kind: Text}, true
	case "$randomHex":
		return Value{Kind: Text, Nonce: syntax.Nonce{Alphabet: hexDigit, Length: 32}}, true
	case placeholder.LiteralBraces:
		return Value{Kind: Braces}, true
	case "$timestamp":
		return parseTime(syntax.Unix, arguments)
	case "$timestampMs":
		return parseTime(syntax.UnixMilli, arguments)
	case "$isoTimestamp":
		return parseTime(syntax.ISOMilli, arguments)
	case "$date":
		return parseTime(datePattern, arguments)
	case "$randomInt":
		return parseNumber(strings.Fields(arguments))
	case "$random":
		return parseText(strings.Fields(arguments))
	}
	return Value{}, false
}

const datePattern = "%Y-%m-%d"

func parseTime(pattern, arguments string) (Value, bool) {
	v := Value{Kind: Time, Clock: syntax.Clock{Pattern: pattern}}
	first, rest, _ := strings.Cut(arguments, " ")
	if shift, isShift := parseShift(first); isShift {
		v.Clock.Offset = shift
		arguments = rest
	}
	if arguments == "" {
		return v, true
	}
	v.Clock.Pattern = arguments
	for directive, literal := range v.Clock.Pieces() {
		if literal == "" && !strings.ContainsRune("YmdHMSLfsabzZ", rune(directive)) {
			return v, false
		}
	}
	return v, pattern == datePattern && strings.Contains(arguments, "%")
}

type unit struct {
	letter string
	size   time.Duration
}

func units() []unit {
	return []unit{{"d", day}, {"h", time.Hour}, {"m", time.Minute}, {"s", time.Second}}
}

func parseShift(text string) (time.Duration, bool) {
	const longest = 100 * 366 * day
	for _, u := range units() {
		count, hasUnit := strings.CutSuffix(text, u.letter)
		n, err := strconv.ParseInt(count, 10, 64)
		if hasUnit && err == nil && strings.ContainsAny(count, "+-") {
			return time.Duration(n) * u.size, -int64(longest/u.size) < n && n < int64(longest/u.size)
		}
	}
	return 0, false
}

func parseNumber(arguments []string) (Value, bool) {
	v := Value{Kind: Number, Most: 1000} // Postman's range
	if len(arguments) != 2 {
		return v, len(arguments) == 0
	}
	least, err := strconv.ParseInt(arguments[0], 10, 64)
	most, otherErr := strconv.ParseInt(arguments[1], 10, 64)
	v.Least = least
	v.Most = most
	return v, err == nil && otherErr == nil && 0 <= least && least <= most && most <= MaxInt
}

func parseText(arguments []string) (Value, bool) {
	if len(arguments) != 2 {
		return Value{}, false
	}
	length, err := strconv.Atoi(arguments[0])
	alphabet := strings.NewReplacer(ranges(false)...).Replace(arguments[1])
	isPlain := !strings.ContainsFunc(alphabet, func(r rune) bool { return r > '~' })
	hasOtherRange := strings.Contains(strings.Trim(alphabet, "-"), "-")
	v := Value{Kind: Text, Nonce: syntax.Nonce{Alphabet: alphabet, Length: length}}
	return v, err == nil && 0 < length && length <= MaxLength && isPlain && !hasOtherRange
}

// ranges pairs each range with its characters, or the other way round.
func ranges(reversed bool) []string {
	const lower = "abcdefghijklmnopqrstuvwxyz"
	var pairs []string
	for _, all := range []string{lower, strings.ToUpper(lower), "0123456789", "123456789", "abcdef", "ABCDEF"} {
		short := all[:1] + "-" + all[len(all)-1:]
		if reversed {
			pairs = append(pairs, all, short)
		} else {
			pairs = append(pairs, short, all)
		}
	}
	return pairs
}

// Name is the inverse of [Parse]. It is empty for a value that has no name.
func (v Value) Name() string {
	var name string
	switch {
	case v.Kind == Braces:
		name = placeholder.LiteralBraces
	case v.Kind == Time:
		name = v.timeName()
	case v.Kind == Number:
		name = fmt.Sprintf("$randomInt %d %d", v.Least, v.Most)
	case v.Nonce.Alphabet == "":
		name = "$uuid"
	default:
		name = fmt.Sprintf("$random %d %s", v.Nonce.Length, strings.NewReplacer(ranges(true)...).Replace(v.Nonce.Alphabet))
	}
	for ref := range placeholder.All("{{" + name + "}}") {
		if read, ok := Parse(ref.Name); ok && read == v {
			return name
		}
	}
	return ""
}

func (v Value) timeName() string {
	shift := ""
	for _, u := range units() {
		if shift == "" && v.Clock.Offset != 0 && v.Clock.Offset%u.size == 0 {
			shift = fmt.Sprintf(" %+d%s", v.Clock.Offset/u.size, u.letter)
		}
	}
	switch v.Clock.Pattern {
	case syntax.Unix:
		return "$timestamp" + shift
	case syntax.UnixMilli:
		return "$timestampMs" + shift
	case syntax.ISOMilli:
		return "$isoTimestamp" + shift
	case datePattern:
		return "$date" + shift
	}
	return "$date" + shift + " " + v.Clock.Pattern
}

// Draw returns the value for a time and a seed.
func (v Value) Draw(now time.Time, seed [32]byte) string {
	switch {
	case v.Kind == Braces:
		return "{{"
	case v.Kind == Time:
		return v.Clock.Format(now)
	case v.Kind == Number:
		return strconv.FormatInt(v.Least+int64(binary.BigEndian.Uint64(seed[:])%uint64(v.Most-v.Least+1)), 10)
	case v.Nonce.Alphabet == "":
		return uuid.V4([16]byte(seed[:16]))
	case v.Nonce.Alphabet == hexDigit && v.Nonce.Length <= 2*len(seed):
		return hex.EncodeToString(seed[:])[:v.Nonce.Length]
	}
	random := rand.New(rand.NewChaCha8(seed))
	text := make([]byte, v.Nonce.Length)
	for i := range text {
		text[i] = v.Nonce.Alphabet[random.IntN(len(v.Nonce.Alphabet))]
	}
	return string(text)
}
