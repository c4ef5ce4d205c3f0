package exchange

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"strconv"
	"time"

	"sigpost/internal/text/placeholder"
	"sigpost/internal/text/uuid"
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

// dynamicNames are the names that [TimeAndSeed.dynamic] knows.
var dynamicNames = []string{
	"$uuid", "$guid", "$randomUUID", "$timestamp", "$timestampMs", "$isoTimestamp",
	"$date", "$randomInt", "$randomHex", placeholder.LiteralBraces,
}

func (d TimeAndSeed) dynamic(at spot, occurrence int) string {
	switch at.name {
	case "$timestamp":
		return strconv.FormatInt(d.Time.Unix(), 10)
	case "$timestampMs":
		return strconv.FormatInt(d.Time.UnixMilli(), 10)
	case "$isoTimestamp":
		return d.Time.UTC().Format("2006-01-02T15:04:05.000Z")
	case "$date":
		return d.Time.UTC().Format(time.DateOnly)
	case placeholder.LiteralBraces:
		return "{{"
	}
	b := d.random(at, occurrence)
	switch at.name {
	case "$randomInt":
		return strconv.FormatUint(binary.BigEndian.Uint64(b[:])%1001, 10) // Postman's range
	case "$randomHex":
		return hex.EncodeToString(b[:16])
	}
	return uuid.V4([16]byte(b[:16]))
}
