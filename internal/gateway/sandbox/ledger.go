package sandbox

import (
	"net/http"
	"strings"
)

const rememberedRecords = 10_000

// money is the part of a body that most vendors spell alike.
type money struct {
	Amount   amount `json:"amount"`
	Currency label  `json:"currency"`
}

type payment struct {
	money
	id        string
	reference label
	created   string
	refunded  amount
}

// stage picks the vendor's word for how much of a payment has been refunded.
func (p payment) stage(paid, partly, refunded string) string {
	switch p.refunded.units {
	case 0:
		return paid
	case p.Amount.units:
		return refunded
	}
	return partly
}

// ledger holds one vendor's latest payments.
type ledger struct{ payments *recent[string, payment] }

func newLedger() ledger { return ledger{newRecent[string, payment](rememberedRecords)} }

func (l ledger) create(c *call, id string, m money, reference label) payment {
	p := payment{money: m, id: id, reference: reference, created: c.timestamp(), refunded: amount{places: m.Amount.places}}
	l.payments.add(id, p)
	return p
}

func (l ledger) fetch(id string) (payment, *refusal) {
	p, known := l.payments.get(id)
	if !known {
		return p, unknownID("payment")
	}
	return p, nil
}

func unknownID(kind string) *refusal {
	return refuse(http.StatusNotFound, "There is no %s with this id. Create one first; the sandbox forgets them when it stops.", kind)
}

// refund gives back an amount, or all that is left if none is given.
func (l ledger) refund(id string, m money) (p payment, given amount, refused *refusal) {
	p, known := l.payments.update(id, func(p *payment) {
		left := p.Amount.minus(p.refunded)
		if given = m.Amount; !given.given {
			given = left
		}
		switch {
		case m.Currency != "" && !strings.EqualFold(string(m.Currency), string(p.Currency)):
			refused = refuse(http.StatusBadRequest, "The refund is in %q, but the payment was in %q.", m.Currency, p.Currency)
		case given.units == 0 || given.units > left.units:
			refused = refuse(http.StatusBadRequest, "Cannot refund %s: %s of the payment is left.", given, left)
		default:
			p.refunded = p.refunded.plus(given)
		}
	})
	if !known {
		refused = unknownID("payment")
	}
	return p, given, refused
}
