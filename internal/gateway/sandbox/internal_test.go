package sandbox

import (
	"context"
	"errors"
	"math/big"
	"net"
	"slices"
	"strings"
	"testing"

	"sigpost/internal/scheme/eval"
)

func callbackTo(url string) Event {
	return Event{Callback: true, Request: eval.Request{Method: "POST", URL: eval.Plain(url)}}
}

// The dialer is a fake: nothing here opens a connection.
func TestCallbacksAreDialledOnLoopbackOnly(t *testing.T) {
	for url, want := range map[string][]string{
		"http://127.0.0.1:81/x":             {"127.0.0.1:81"},
		"https://[::1]/x":                   {"[::1]:443"},
		"http://[::ffff:127.0.0.2]/":        {"127.0.0.2:80"},
		"http://LocalHost:81/":              {"127.0.0.1:81", "[::1]:81"},
		"http://192.0.2.1/":                 nil,
		"http://0.0.0.0:81/":                nil,
		"http://[::ffff:192.0.2.1]/":        nil,
		"http://shop.example/":              nil,
		"http://localhost.example/":         nil,
		"http://127.0.0.1.example/":         nil,
		"http://127.0.0.1:81@shop.example/": nil,
	} {
		var dialled []string
		events := make(chan Event, 1)
		c := newCourier(func(_ context.Context, _, address string) (net.Conn, error) {
			dialled = append(dialled, address)
			return nil, errors.New("nobody home")
		}, func(e Event) { events <- e })
		c.send(callbackTo(url))
		event := <-events
		c.close()
		if !slices.Equal(dialled, want) || strings.Contains(event.Diagnosis, errNotLoopback.Error()) != (want == nil) {
			t.Errorf("%s: dialled %v, want %v; %s", url, dialled, want, event.Diagnosis)
		}
	}
}

func TestStalledCallbacksAreBoundedAndEndWithClose(t *testing.T) {
	events := make(chan Event, maxCallbacks+1)
	c := newCourier(func(context.Context, string, string) (net.Conn, error) {
		near, far := net.Pipe() // never read
		t.Cleanup(func() { _ = far.Close() })
		return near, nil
	}, func(e Event) { events <- e })
	for range maxCallbacks + 1 {
		c.send(callbackTo("http://127.0.0.1/"))
	}
	if event := <-events; !strings.Contains(event.Diagnosis, "too many") {
		t.Errorf("the callback over the limit gave %v", event)
	}
	c.close()
	if len(events) != maxCallbacks {
		t.Errorf("%d of %d callbacks had ended", len(events), maxCallbacks)
	}
}

func TestRecentForgetsTheOldest(t *testing.T) {
	r := newRecent[int, bool](3)
	for key := range 8 {
		if !r.add(key, true) || r.add(key, false) {
			t.Errorf("%d was not new exactly once", key)
		}
	}
	for key := range 8 {
		if value, known := r.get(key); known != (key >= 5) || value != known {
			t.Errorf("get(%d) = %v, %v", key, value, known)
		}
	}
}

func FuzzAmount(f *testing.F) {
	for _, seed := range []string{"0", "10.00", `"0.30"`, "99999999999999.9999", "-1", "+1", "1e3", "1_0", ".5", "1.", `""`, "007"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		var a amount
		if a.UnmarshalJSON([]byte(text)) != nil || !a.given {
			return
		}
		want, ok := new(big.Rat).SetString(strings.Trim(text, `"`))
		if !ok || want.Sign() < 0 || want.FloatString(a.places) != a.String() || want.Cmp(big.NewRat(a.units, 10_000)) != 0 {
			t.Errorf("%q was read as %s", text, a)
		}
	})
}
