// Package httpsign connects package signing to net/http.
//
// A client puts a [Transport] in its http.Client, and every request is signed
// with the present time and a fresh nonce. A server wraps its handler with
// [Verifier.Wrap], and sees only requests that are authentic, recent and new.
package httpsign

import (
	"cmp"
	"fmt"
	"io"
	"time"
)

// DefaultMaxBody is the largest body that is read, unless MaxBody says otherwise.
const DefaultMaxBody = 1 << 20

// readBody reads a whole body, since a signature needs all of it.
func readBody(body io.ReadCloser, limit int64) ([]byte, error) {
	if body == nil {
		return nil, nil
	}
	defer body.Close()
	limit = cmp.Or(limit, DefaultMaxBody)
	data, err := io.ReadAll(io.LimitReader(body, limit+1))
	if err == nil && int64(len(data)) > limit {
		err = fmt.Errorf("%w of %d bytes", ErrTooLarge, limit)
	}
	return data, err
}

func present(now func() time.Time) time.Time {
	if now == nil {
		return time.Now()
	}
	return now()
}
