package groovy

import (
	"math"
	"strings"
)

// below returns a random number from 0 up to a bound.
func (m *machine) below(bound int64) int64 {
	if bound <= 0 {
		m.throw("IllegalArgumentException", "a bound must be positive")
	}
	return min(int64(m.run.Random()*float64(bound)), bound-1)
}

// onRandom has Random, SecureRandom, ThreadLocalRandom and RandomUtils. All are one source.
func (c *call) onRandom() value {
	switch c.name {
	case "new", "getInstance", "getInstanceStrong", "current":
		return c.ignore(&helper{"Random", (*call).onRandom})
	case "setSeed":
		return c.ignore(nil)
	case "nextInt":
		return int32(c.nextWhole())
	case "nextLong":
		return c.nextWhole()
	case "nextDouble", "nextFloat":
		return c.run.Random()
	case "nextBoolean":
		return c.below(2) == 1
	case "nextBytes":
		array := argument[*list](c, 0)
		copy(array.items, c.byteArray(c.run.RandomBytes(len(array.items))).items)
		return nil
	case "generateSeed":
		c.reserveItems(c.int(0))
		return c.byteArray(c.run.RandomBytes(c.int(0)))
	}
	return unknown
}

func (c *call) nextWhole() int64 {
	switch len(c.args) {
	case 0:
		return c.below(math.MaxUint32)<<32 | c.below(math.MaxUint32)
	case 1:
		return c.below(c.long(0))
	}
	return c.long(0) + c.below(c.long(1)-c.long(0))
}

// Alphabet returns what a method of RandomStringUtils draws from, or nothing.
func Alphabet(method string) string {
	const digits, letters = "0123456789", "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
	switch method {
	case "randomNumeric":
		return digits
	case "randomAlphabetic":
		return letters
	case "randomAlphanumeric":
		return digits + letters
	}
	return ""
}

func (c *call) onRandomStringUtils() value {
	alphabet := Alphabet(c.name)
	switch {
	case c.name != "random":
	case !is[bool](c.peek(1)):
		alphabet = c.textOf(c.arg(1))
	default:
		if c.flag(2) {
			alphabet = Alphabet("randomNumeric")
		}
		if c.flag(1) {
			alphabet += Alphabet("randomAlphabetic")
		}
	}
	if alphabet == "" {
		return unknown
	}
	letters := []rune(alphabet)
	var b strings.Builder
	for range c.int(0) {
		c.spend(1)
		b.WriteRune(letters[c.below(int64(len(letters)))])
	}
	return b.String()
}

func (c *call) onUUIDClass() value {
	switch c.name {
	case "randomUUID":
		return constant("UUID", c.run.UUID())
	case "fromString":
		return constant("UUID", strings.ToLower(c.text(0)))
	}
	return unknown
}
