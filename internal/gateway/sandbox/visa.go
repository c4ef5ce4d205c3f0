package sandbox

import (
	"net/http"
	"strconv"
)

type visa struct{ ledger }

func newVisa() *vendor {
	const sales = "/cybersource/payments/v1/sales"
	v := visa{newLedger()}
	return &vendor{
		routes: []route{
			{http.MethodGet, "/vdp/helloworld", v.hello},
			{http.MethodPost, sales, v.sell},
			{http.MethodGet, sales + "/*", v.show},
			{http.MethodPost, sales + "/*/refunds", v.refundPayment},
		},
		refuse: visaRefusal,
	}
}

func visaRefusal(r *refusal) object {
	code, message := strconv.Itoa(r.status), r.message()
	if r.status == http.StatusUnauthorized {
		code, message = "9159", "Token Validation Failed"
	}
	if r.wrongKey {
		code = "9201"
	}
	return object{{"responseStatus", object{{"status", r.status}, {"code", code}, {"severity", "ERROR"}, {"message", message}, {"info", ""}}}}
}

func (visa) hello(c *call) (reply, *refusal) {
	return reply{status: http.StatusOK, body: object{{"timestamp", c.now.UTC().Format("2006-01-02T15:04:05")}, {"message", "helloworld"}}}, nil
}

func (v visa) sell(c *call) (reply, *refusal) {
	var body struct {
		money
		ReferenceID label `json:"referenceId"`
	}
	if refused := c.decode(&body); refused != nil {
		return reply{}, refused
	}
	return v.describe(http.StatusCreated, v.create(c, newNumber(), body.money, body.ReferenceID)), nil
}

func (v visa) show(c *call) (reply, *refusal) {
	p, refused := v.fetch(c.id)
	return v.describe(http.StatusOK, p), refused
}

func (visa) describe(status int, p payment) reply {
	return reply{status: status, body: object{
		{"id", p.id}, {"status", p.stage("PendingCapture", "PartiallyRefunded", "Refunded")},
		{"amount", p.Amount}, {"currency", p.Currency}, {"refundedAmount", p.refunded},
		{"referenceId", p.reference}, {"requestDateTime", p.created},
	}}
}

func (v visa) refundPayment(c *call) (reply, *refusal) {
	var body money
	if refused := c.decode(&body); refused != nil {
		return reply{}, refused
	}
	p, given, refused := v.refund(c.id, body)
	return reply{status: http.StatusCreated, body: object{
		{"id", newNumber()}, {"saleId", p.id}, {"status", "PendingRefund"},
		{"amount", given}, {"currency", p.Currency}, {"requestDateTime", c.timestamp()},
	}}, refused
}
