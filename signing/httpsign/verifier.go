package httpsign

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"net/http"
	"net/url"
	"time"

	"sigpost/signing"
)

// agelessWindow is how long a request is remembered if its age is not checked.
const agelessWindow = 24 * time.Hour

// Verifier is middleware that admits only requests which a scheme accepts.
type Verifier struct {
	Scheme *signing.Scheme
	// Params holds the credentials, options and tolerance. Its Time is not used.
	Params signing.Params
	// Origin, such as "https://shop.example", is where senders address their
	// requests. Set it behind a proxy, if the scheme signs the host or the URL.
	Origin string
	// MaxBody is [DefaultMaxBody] if zero.
	MaxBody int64
	// Memory is where requests are remembered. If nil, it is this process's, and
	// holds a million of them.
	Memory Memory
	// Refuse answers a request that is not admitted, with a status and the cause.
	// If nil, the answer is plain text. For a status of 500 or more the cause is
	// the server's own: log it, and do not show it to the sender.
	Refuse func(w http.ResponseWriter, r *http.Request, status int, cause error)
	// Now is time.Now if nil.
	Now func() time.Time
}

// Wrap returns a handler that calls next for each request that is admitted. next
// can read the body as it arrived, and [From] gives what verifying found.
//
// A body that is too large gets 413, a request that is not authentic or not
// recent 401, and a replay 409. A request is a replay if all that it signs was
// seen within twice the tolerance, or within a day where age is not checked. One
// that next fails, with a panic or a status of 400 or more, is forgotten so that
// the sender can try again.
func (v Verifier) Wrap(next http.Handler) http.Handler {
	if v.Memory == nil {
		v.Memory = newLocalMemory(maxRemembered, v.Now)
	}
	if v.Refuse == nil {
		v.Refuse = refuseInPlainText
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { v.serve(w, r, next) })
}

type verifiedKey struct{}

// From returns what verifying found, such as the decrypted body, in a handler
// behind [Verifier.Wrap]. Elsewhere it returns nil.
func From(r *http.Request) *signing.Verified {
	verified, _ := r.Context().Value(verifiedKey{}).(*signing.Verified)
	return verified
}

func (v Verifier) serve(w http.ResponseWriter, r *http.Request, next http.Handler) {
	body, err := readBody(r.Body, v.MaxBody)
	if err != nil {
		status := http.StatusBadRequest
		if errors.Is(err, ErrTooLarge) {
			status = http.StatusRequestEntityTooLarge
		}
		v.Refuse(w, r, status, err)
		return
	}
	verified, err := v.verify(r, body)
	if err != nil {
		status := http.StatusInternalServerError
		if _, sendersFault := errors.AsType[*signing.VerifyError](err); sendersFault {
			status = http.StatusUnauthorized
		}
		v.Refuse(w, r, status, err)
		return
	}
	fresh, err := v.remember(r.Context(), verified)
	answer := &statusRecorder{ResponseWriter: w}
	handled := false
	defer func() {
		if !handled || answer.status >= http.StatusBadRequest {
			v.forget(r.Context(), fresh)
		}
	}()
	switch {
	case err != nil:
		v.Refuse(w, r, http.StatusServiceUnavailable, err)
	case len(fresh) == 0:
		v.Refuse(w, r, http.StatusConflict, ErrReplayed)
	default:
		r = r.WithContext(context.WithValue(r.Context(), verifiedKey{}, verified))
		r.Body = io.NopCloser(bytes.NewReader(body))
		next.ServeHTTP(answer, r)
		handled = true
	}
}

func (v Verifier) verify(r *http.Request, body []byte) (*signing.Verified, error) {
	if v.Origin != "" {
		origin, err := url.Parse(v.Origin)
		if err != nil || origin.Host == "" {
			return nil, errors.New("httpsign: Origin must be like https://shop.example")
		}
		r = r.Clone(r.Context())
		r.TLS = nil
		r.URL.Scheme = origin.Scheme
		r.Host = origin.Host
	}
	params := v.Params
	params.Time = present(v.Now)
	return v.Scheme.VerifyHTTP(r, body, params)
}

// remember returns those of a request's fingerprints that are new.
func (v Verifier) remember(ctx context.Context, verified *signing.Verified) (fresh []string, err error) {
	window := 2 * cmp.Or(v.Params.Tolerance, v.Scheme.Tolerance())
	if window == 0 || verified.Time.IsZero() {
		window = agelessWindow
	}
	// The second covers a time that was rounded down for signing.
	until := present(v.Now).Add(window + time.Second)
	for _, fingerprint := range verified.Fingerprints() {
		isNew, err := v.Memory.Remember(ctx, fingerprint, until)
		if err != nil {
			return fresh, err
		}
		if isNew {
			fresh = append(fresh, fingerprint)
		}
	}
	return fresh, nil
}

func (v Verifier) forget(ctx context.Context, fingerprints []string) {
	for _, fingerprint := range fingerprints {
		v.Memory.Forget(context.WithoutCancel(ctx), fingerprint)
	}
}

func refuseInPlainText(w http.ResponseWriter, _ *http.Request, status int, cause error) {
	if status >= http.StatusInternalServerError {
		http.Error(w, http.StatusText(status), status)
		return
	}
	http.Error(w, cause.Error(), status)
}

type statusRecorder struct {
	http.ResponseWriter
	status int
}

func (s *statusRecorder) WriteHeader(status int) {
	if s.status < http.StatusOK {
		s.status = status
	}
	s.ResponseWriter.WriteHeader(status)
}

func (s *statusRecorder) Write(data []byte) (int, error) {
	s.status = max(s.status, http.StatusOK)
	return s.ResponseWriter.Write(data)
}

// Unwrap serves http.ResponseController.
func (s *statusRecorder) Unwrap() http.ResponseWriter { return s.ResponseWriter }
