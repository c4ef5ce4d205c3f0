package sandbox

import (
	"net/http"
	"strings"
)

type tokenPay struct{ ledger }

func newTokenPay() *vendor {
	t := tokenPay{newLedger()}
	return &vendor{
		routes: []route{
			{http.MethodPost, "/v1/payments", t.pay},
			{http.MethodGet, "/v1/payments/*", t.show},
			{http.MethodPost, "/v1/payments/*/refunds", t.refundPayment},
		},
		refuse: func(r *refusal) object {
			code := r.code()
			if r.status == http.StatusForbidden {
				code = "ip_not_allowed"
			}
			return object{{"success", false}, {"error", object{{"code", code}, {"message", r.message()}}}}
		},
	}
}

func (t tokenPay) pay(c *call) (reply, *refusal) {
	var body struct {
		money
		Reference label `json:"reference"`
	}
	if refused := c.decode(&body); refused != nil {
		return reply{}, refused
	}
	return t.describe(c, http.StatusCreated, t.create(c, "pay_"+newID()[:12], body.money, body.Reference)), nil
}

func (t tokenPay) show(c *call) (reply, *refusal) {
	p, refused := t.fetch(c.id)
	return t.describe(c, http.StatusOK, p), refused
}

func (tokenPay) describe(c *call, status int, p payment) reply {
	return reply{status: status, body: object{{"success", true}, {"data", object{
		{"id", p.id}, {"status", p.stage("succeeded", "partially_refunded", "refunded")},
		{"amount", p.Amount}, {"currency", p.Currency}, {"refunded", p.refunded},
		{"reference", p.reference}, {"created", p.created},
		{"livemode", !strings.HasPrefix(bearer(c.request), "tp_test_")},
	}}}}
}

func (t tokenPay) refundPayment(c *call) (reply, *refusal) {
	var body money
	if refused := c.decode(&body); refused != nil {
		return reply{}, refused
	}
	p, given, refused := t.refund(c.id, body)
	return reply{status: http.StatusCreated, body: object{{"success", true}, {"data", object{
		{"id", "ref_" + newID()[:12]}, {"payment_id", p.id}, {"status", "succeeded"}, {"amount", given}, {"currency", p.Currency},
	}}}}, refused
}
