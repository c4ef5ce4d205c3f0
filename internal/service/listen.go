package service

import (
	"time"

	"sigpost/internal/gateway/inbox"
	"sigpost/internal/gateway/receiver"
	"sigpost/internal/scheme/eval"
)

type (
	// Callback is a request that a [Listener] received, with its verdict.
	Callback = inbox.Event
	// Listener receives callbacks until it is closed.
	Listener = inbox.Server
)

// ListenOptions set up a [Listener].
type ListenOptions struct {
	// Addr is HOST:PORT. The default is a free port on loopback.
	Addr string
	// Public is the path or URL that the vendor calls, if a tunnel rewrites it.
	Public string
	// Now defaults to time.Now.
	Now func() time.Time
	// OnCallback is called from many goroutines, before the answer is sent.
	OnCallback func(Callback)
}

// Listen receives callbacks, verifies each, and answers as the scheme requires.
// The secret from before a rotation is accepted until it expires.
func (v *Verifier) Listen(options ListenOptions) (*Listener, error) {
	ofCallbacks := v.Scheme.Side(eval.Request{}, eval.Params{Callback: true})
	listener, err := inbox.Start(inbox.Config{
		Addr:     options.Addr,
		Public:   options.Public,
		Scheme:   v.Scheme,
		Params:   v.Params,
		Previous: v.previous[receiver.SigningSecret(ofCallbacks)],
		Now:      options.Now,
		OnEvent:  options.OnCallback,
	})
	return listener, v.Explain(err)
}
