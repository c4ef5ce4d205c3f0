package eval

import (
	"slices"

	"sigpost/internal/scheme/syntax"
	"sigpost/internal/text/weburl"
)

// sender returns the side of the scheme that makes a message with these params.
func (s *Scheme) sender(params Params) *Scheme {
	switch {
	case params.Response && s.response != nil:
		return s.response
	case params.Callback && !params.Response && s.callback != nil:
		return s.callback
	}
	return s
}

// Side returns the part of the scheme that applies to a message which was received.
// Callback has always stood for responses too, so it falls back on the response's
// steps for a message that has only their signature.
func (s *Scheme) Side(message Request, params Params) *Scheme {
	side := s.sender(params)
	if params.Callback && !params.Response && s.def.ResponseSide != nil && s.def.SignedResponses &&
		!side.hasSignature(message, params) && s.response.hasSignature(message, params) {
		return s.response
	}
	return side
}

// LooksLikeCallback reports whether a message has a callback's signature and not
// a request's. It is for a person's convenience; a server knows what it receives.
func (s *Scheme) LooksLikeCallback(message Request) bool {
	return s.callback != nil && !s.hasSignature(message, Params{}) && s.callback.hasSignature(message, Params{Callback: true})
}

func (s *Scheme) hasSignature(message Request, params Params) bool {
	url, err := weburl.Split(message.URL)
	if err != nil {
		return false
	}
	e := s.plan().evaluator(message, url, params)
	return slices.ContainsFunc(slices.Concat(e.outputs[:]...), func(o *output) bool {
		if !o.carries {
			return false
		}
		_, _, found := e.find(o)
		return found
	})
}

// Signs reports whether a message with these params gets a signature. It does
// not if the scheme only encrypts it.
func (s *Scheme) Signs(params Params) bool {
	e := s.sender(params).plan().evaluator(Request{}, weburl.URL{}, params)
	return e.signs()
}

// untouched is the definition of responses that a scheme neither signs nor encrypts.
func untouched(def *syntax.Definition) *syntax.Definition {
	return &syntax.Definition{
		Name:      def.Name,
		Title:     def.Title,
		Variables: def.Variables,
		Options:   def.Options,
		IsSide:    true,
	}
}
