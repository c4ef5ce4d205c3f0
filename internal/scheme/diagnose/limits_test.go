package diagnose

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestEndlessQueryIsNotSearched(t *testing.T) {
	s := newSender("visa-xpay")
	s.sent.query += strings.Repeat("&a", 5000)
	if r := run(t, s.input(t)); !r.Incomplete || len(r.Tried) > 0 {
		t.Errorf("%.4000s", r)
	}
}

func withBodyOf(size int, scheme string) *sender {
	s := newSender(scheme)
	const item = `{"sku":"ab-12","price":10.50,"name":"Zoë"},`
	sending("[" + strings.Repeat(item, size/len(item)) + "0]")(s)
	return s
}

func TestLargeBodySaysWhatWasNotSearched(t *testing.T) {
	s := withBodyOf(128<<10, "visa-xpay")
	s.signed.query = ""
	wantKinds(t, run(t, s.input(t)), Query)
	s.secret = "another"
	r := run(t, s.input(t))
	if !r.Incomplete || slices.Contains(r.Tried, "any two of these together") || len(r.String()) > 4000 {
		t.Errorf("%.4000s", r)
	}
	wantText(t, r.String(), "pairs of mistakes")
}

// BenchmarkNothingFound is the worst case: every mistake and pair is tried.
func BenchmarkNothingFound(b *testing.B) {
	for _, size := range []int{500, 1 << 20} {
		for _, scheme := range seeds {
			b.Run(fmt.Sprint(scheme, "/", size), func(b *testing.B) {
				s := withBodyOf(size, scheme)
				s.secret = b64([]byte("another one"))
				in := s.input(b)
				for b.Loop() {
					if r := run(b, in); len(r.Tried) == 0 {
						b.Fatal(r)
					}
				}
			})
		}
	}
}

func BenchmarkValid(b *testing.B) {
	in := newSender("tokenpay").input(b)
	for b.Loop() {
		if r := run(b, in); !r.Valid {
			b.Fatal(r)
		}
	}
}
