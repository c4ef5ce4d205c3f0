package derive

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"strings"
	"time"

	"sigpost/internal/exchange/dynamic"
)

// take is one set of made-up values. They are the same in every import, so that
// a file always gives the same scheme.
type take int

// Explanations come from the first three takes, and never see the last.
const (
	firstTake take = iota
	secondTake
	thirdTake
	proofTake
)

// time differs from the other takes' in every field, and has each field with one
// digit and with two. It is early in its second, where rounding and cutting agree.
func (t take) time() time.Time {
	return [...]time.Time{
		time.Date(2031, time.November, 23, 17, 48, 39, 412e6, time.UTC),
		time.Date(2032, time.March, 4, 5, 6, 7, 89e6, time.UTC),
		time.Date(2033, time.August, 31, 23, 59, 56, 230e6, time.UTC),
		time.Date(2034, time.December, 9, 13, 2, 21, 345e6, time.UTC),
	}[t]
}

func (t take) bytes(name string) [sha256.Size]byte {
	return sha256.Sum256(fmt.Appendf(nil, "%d %s", t, name))
}

// word returns a marker that is valid as hex and as Base64, and shows a change of
// case. It is longer in some takes, so that a length is not taken for fixed text.
func (t take) word(name string, length int) string {
	sum := t.bytes(name)
	if length > 4 {
		length += [...]int{0, 4, 12, 8}[t]
	}
	text := hex.EncodeToString(sum[:])[:length-2]
	middle := len(text) / 2
	return string("abcd"[t]) + text[:middle] + string("FEDC"[t]) + text[middle:]
}

// digits returns a number that starts and ends with no zero.
func (t take) digits(name string, length int) string {
	sum := t.bytes(name)
	number := make([]byte, length)
	for i := range number {
		number[i] = '1' + sum[i]%9
	}
	number[0] = '1' + byte(t)
	return string(number)
}

// like returns a marker that a script will take for the same kind of value.
func (t take) like(name, value string) string {
	const length = 12
	whole, fraction, hasPoint := strings.Cut(value, ".")
	if value == "" || strings.Trim(whole+fraction, "0123456789") != "" || len(fraction) > length {
		return t.word(name, length)
	}
	if hasPoint && fraction != "" {
		return t.digits(name, 5) + "." + t.digits(name+".", len(fraction))
	}
	return t.digits(name, 7)
}

// dynamic returns the value of a name such as $uuid.
func (t take) dynamic(name string) (string, bool) {
	value, isDynamic := dynamic.Parse(name)
	if !isDynamic {
		return "", false
	}
	return value.Draw(t.time(), t.bytes(name)), true
}

// holds reports whether a text has a marker in it: as it is, in another case, or decoded.
func holds(text, marker string) bool {
	if strings.Contains(strings.ToLower(text), strings.ToLower(marker)) {
		return true
	}
	fromHex, err := hex.DecodeString(marker)
	if err == nil && len(fromHex) > 4 && strings.Contains(text, string(fromHex)) {
		return true
	}
	fromBase64, err := base64.StdEncoding.DecodeString(marker)
	return err == nil && len(fromBase64) > 4 && strings.Contains(text, string(fromBase64))
}
