package dynamic

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestValuesTakeArguments(t *testing.T) {
	now := time.Date(2026, 3, 4, 12, 0, 0, 5e6, time.UTC)
	for name, want := range map[string]string{
		"$date +7d":                `2026-03-11`,
		"$date -13h %d/%m/%Y %H%M": `03/03/2026 2300`,
		"$date %Y%m":               `202603`,
		"$timestamp +90s":          `1772625690`,
		"$timestampMs -1m":         `1772625540005`,
		"$isoTimestamp +1d":        `2026-03-05T12:00:00.005Z`,
		"$randomInt 100 999":       `[1-9]\d\d`,
		"$random 40 A-F0-9":        `[A-F0-9]{40}`,
		"$random 70 0-9a-f":        `[a-f0-9]{70}`,
	} {
		v, ok := Parse(name)
		if !ok || v.Name() != name {
			t.Errorf("%s is read as %q, %v", name, v.Name(), ok)
		}
		if got := v.Draw(now, [32]byte{1}); !regexp.MustCompile("^" + want + "$").MatchString(got) {
			t.Errorf("%s is %s", name, got)
		}
	}
}

func TestARangeHasBothItsEnds(t *testing.T) {
	v, _ := Parse("$randomInt 7 9")
	seen := map[string]bool{}
	for i := range byte(9) {
		seen[v.Draw(time.Time{}, [32]byte{7: i})] = true
	}
	if got := strings.Join(slices.Sorted(maps.Keys(seen)), ""); got != "789" {
		t.Error(got)
	}
}

func TestBadArgumentsAreRefused(t *testing.T) {
	for _, name := range []string{
		"$date 7d", "$date +7y", "$date %Q", "$date +9999999d", "$timestamp %Y", "$randomInt 5", "$randomInt 9 1",
		"$randomInt -1 1", "$randomInt 0 2147483647", "$random", "$random 0 a", "$random 1001 a", "$random 5 b-e", "$random 5 é",
	} {
		if _, ok := Parse(name); ok || Usage(name) == "" {
			t.Errorf("%s is taken, or not explained", name)
		}
	}
}
