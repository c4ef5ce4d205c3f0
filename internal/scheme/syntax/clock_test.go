package syntax

import (
	"testing"
	"time"
)

func FuzzClock(f *testing.F) {
	for _, pattern := range []string{HTTPDate, ISO8601, ISOMilli, "%s%L", "%Y%m%d%H%M%S", "%d %b %Y %H:%M:%S.%f %z", "%s%s", "%%", "%%s"} {
		f.Add(pattern, "1704164645000", uint32(1704164645))
	}
	f.Fuzz(func(t *testing.T, pattern, other string, seconds uint32) {
		clock := Clock{Pattern: pattern}
		if clock.check() != nil {
			return
		}
		clock.Parse(other)
		// A pattern may say less than the whole time, but what it says must hold still.
		if read, ok := clock.Parse(clock.Format(time.Unix(int64(seconds), 123456000))); ok {
			if again, ok := clock.Parse(clock.Format(read)); ok && !again.Equal(read) {
				t.Fatalf("%v is read back as %v", read, again)
			}
		}
	})
}
