package httpsign

import "errors"

var (
	// ErrTooLarge means that a body is over MaxBody.
	ErrTooLarge = errors.New("the body is over the limit")
	// ErrReplayed means that an authentic request has been handled already.
	ErrReplayed = errors.New("this request has been received before")

	errOtherOrigin = errors.New("httpsign: a redirect leads to another origin, which must not be given a signature")
	errMemoryFull  = errors.New("too many requests to remember; try again later")
)
