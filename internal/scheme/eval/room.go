package eval

import "slices"

// Room is memory for one signing at a time, for a caller that copies the result
// and so can use it again. The zero value is ready.
type Room struct {
	signer    signer
	steps     [12]stepResult
	trace     [12]Step
	parts     [24]Part
	headers   [24]Header
	arguments [8]Text
}

func (r *Room) prepare(p *plan) *signer {
	r.signer = signer{}
	s := &r.signer
	s.plan = p
	s.steps = slices.Grow(r.steps[:0], len(p.def.Steps))[:len(p.def.Steps)]
	clear(s.steps)
	s.parts = r.parts[:0]
	s.arguments = r.arguments[:0]
	s.result.Trace = r.trace[:0]
	s.result.Request.Headers = r.headers[:0]
	return s
}
