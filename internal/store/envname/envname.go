// Package envname reads what an environment's name says about it.
package envname

import (
	"slices"
	"strings"
	"unicode"
)

// SoundsLive reports whether text calls something production, as "prod", "EU
// Live" and "productionUS" do, and "pre-prod" and "delivery" do not. An
// environment of such a name is created with its guard on.
func SoundsLive(text string) bool {
	all := words(text)
	has := func(wanted ...string) bool {
		return slices.ContainsFunc(all, func(word string) bool { return slices.Contains(wanted, word) })
	}
	return has("prod", "prd", "production", "live") && !has("non", "pre", "not", "test", "sandbox")
}

// words splits at anything but a letter, and where a capital follows a small letter.
func words(text string) []string {
	var spaced strings.Builder
	afterLower := false
	for _, c := range text {
		if afterLower && unicode.IsUpper(c) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(c))
		afterLower = unicode.IsLower(c)
	}
	return strings.FieldsFunc(spaced.String(), func(c rune) bool { return !unicode.IsLetter(c) })
}
