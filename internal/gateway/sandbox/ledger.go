package sandbox

import (
	"cmp"
	"net/http"
	"strings"
	"sync"
	"time"

	"sigpost/internal/vendors"
)

const rememberedRecords = 10_000

// record is something that a request made: a payment, a token, or a capture,
// refund or void of an earlier record.
type record struct {
	id string
	// made is the action that made it.
	made vendors.Action
	// kind and state are the vendor's words for it, at that time.
	kind  string
	state string
	// parent is what it follows, or nil.
	parent *record

	amount    amount
	currency  label
	reference label
	lastFour  string
	created   time.Time
	// unopened is set if its amount is not known.
	unopened bool

	captured amount
	refunded amount
	// ended is set once it is voided or deleted.
	ended bool
}

// payment returns the record that began the chain.
func (r *record) payment() *record {
	if r.parent == nil {
		return r
	}
	return r.parent.payment()
}

// ledger holds one vendor's latest records. Its user holds the lock.
type ledger struct {
	sync.Mutex
	records *recent[string, *record]
}

func newLedger() *ledger {
	return &ledger{records: newRecent[string, *record](rememberedRecords)}
}

// find returns a record. noun is what the vendor's records are called.
func (l *ledger) find(id, noun string) (*record, *refusal) {
	found, known := l.records.get(id)
	if !known {
		return nil, unknownID(noun)
	}
	return found, nil
}

func unknownID(noun string) *refusal {
	return refuse(http.StatusNotFound, "There is no %s with this id. Create one first; the sandbox forgets them when it stops.", noun)
}

// follow applies a capture, refund or void to its parent, and completes it.
func follow(next *record) *refusal {
	parent := next.parent
	if parent.ended {
		return refuse(http.StatusBadRequest, "Cannot %s it: it has been voided.", next.made)
	}
	if next.currency != "" && !parent.unopened && !strings.EqualFold(string(next.currency), string(parent.currency)) {
		return refuse(http.StatusBadRequest, "The %s is in %q, but the payment was in %q.", next.made, next.currency, parent.currency)
	}
	next.currency = cmp.Or(parent.currency, next.currency)
	switch next.made {
	case vendors.Capture:
		return capture(next)
	case vendors.Refund:
		return refund(next)
	}
	return void(next)
}

func capture(next *record) *refusal {
	payment := next.parent
	if payment.made != vendors.Authorise {
		return refuse(http.StatusBadRequest, "Only an authorisation that was not captured at once can be captured.")
	}
	if refused := next.take(payment.amount.minus(payment.captured)); refused != nil {
		return refused
	}
	payment.captured = payment.captured.plus(next.amount)
	return nil
}

func refund(next *record) *refusal {
	parent := next.parent
	if parent.made == vendors.Refund || parent.made == vendors.Void {
		return refuse(http.StatusBadRequest, "Only a payment or a capture can be refunded, and this is a %s.", parent.made)
	}
	left := parent.amount.minus(parent.refunded)
	payment := parent.payment()
	if ofPayment := payment.amount.minus(payment.refunded); ofPayment.units < left.units {
		left = ofPayment
	}
	if refused := next.take(left); refused != nil {
		return refused
	}
	for r := parent; r != nil; r = r.parent {
		r.refunded = r.refunded.plus(next.amount)
	}
	return nil
}

// take checks the amount of a capture or refund. With none, it is all that is left.
func (r *record) take(left amount) *refusal {
	if r.unopened || r.parent.unopened {
		return nil
	}
	if !r.amount.given {
		r.amount = left
	}
	if r.amount.units == 0 || r.amount.units > left.units {
		return refuse(http.StatusBadRequest, "Cannot %s %s: %s of the payment is left.", r.made, r.amount, left)
	}
	return nil
}

func void(next *record) *refusal {
	target := next.parent
	switch {
	case target.made == vendors.Void:
		return refuse(http.StatusBadRequest, "A void cannot be voided.")
	case target.refunded.units > 0:
		return refuse(http.StatusBadRequest, "Cannot void it: %s has been refunded.", target.refunded)
	case target.captured.units > 0:
		return refuse(http.StatusBadRequest, "Cannot void it: %s has been captured.", target.captured)
	}
	target.ended = true
	next.amount = target.amount
	for r := target.parent; r != nil; r = r.parent {
		if target.made == vendors.Refund {
			r.refunded = r.refunded.minus(target.amount)
		} else {
			r.captured = r.captured.minus(target.amount)
		}
	}
	return nil
}
