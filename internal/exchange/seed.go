package exchange

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"time"

	"sigpost/internal/exchange/dynamic"
)

// TimeAndSeed fixes all that is random or timed in a request: dynamic values, the
// nonce and a multipart boundary. Keep one while the user types, set its Time as
// the clock ticks, and take a new one after every send.
type TimeAndSeed struct {
	// Time is zero for the moment of resolving.
	Time time.Time
	// Seed is zero for new random values on every call.
	Seed [32]byte
	// Frozen keeps Time even if the request has to wait before it is sent.
	Frozen bool
}

// NewTimeAndSeed returns a seed with a fresh seed.
func NewTimeAndSeed(at time.Time) TimeAndSeed {
	d := TimeAndSeed{Time: at}
	_, _ = rand.Read(d.Seed[:]) // never fails
	return d
}

// settled fills in what the seed leaves open.
func (d TimeAndSeed) settled(config Config) TimeAndSeed {
	if !config.Time.IsZero() {
		d.Time = config.Time
	} else if d.Time.IsZero() {
		d.Time = time.Now()
	}
	return d.seeded()
}

func (d TimeAndSeed) seeded() TimeAndSeed {
	if d.Seed == [32]byte{} {
		return NewTimeAndSeed(d.Time)
	}
	return d
}

// spot is one kind of dynamic value in one part of a request. Values hang on
// spots, so that editing one part leaves those of the others as they were.
type spot struct{ site, name string }

func (d TimeAndSeed) random(at spot, occurrence int) [32]byte {
	input := binary.AppendUvarint(append(make([]byte, 0, 128), d.Seed[:]...), uint64(occurrence))
	return sha256.Sum256(append(append(input, at.name...), at.site...))
}

func isDynamic(name string) bool {
	_, ok := dynamic.Parse(name)
	return ok
}
