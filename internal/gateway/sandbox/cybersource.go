package sandbox

import "net/http"

type cybersource struct{ ledger }

func newCybersource() *vendor {
	s := cybersource{newLedger()}
	return &vendor{
		routes: []route{
			{http.MethodPost, "/pts/v2/payments", s.pay},
			{http.MethodGet, "/pts/v2/payments/*", s.show},
			{http.MethodGet, "/tss/v2/transactions/*", s.show},
			{http.MethodPost, "/pts/v2/payments/*/refunds", s.refundPayment},
		},
		refuse: func(r *refusal) object {
			if r.status == http.StatusUnauthorized {
				return object{{"response", object{{"rmsg", "Authentication Failed"}}}}
			}
			return object{{"status", "INVALID_REQUEST"}, {"reason", r.code()}, {"message", r.message()}}
		},
	}
}

type cybersourceOrder struct {
	Client struct {
		Code label `json:"code"`
	} `json:"clientReferenceInformation"`
	Order struct {
		Details struct {
			Total    amount `json:"totalAmount"`
			Currency label  `json:"currency"`
		} `json:"amountDetails"`
	} `json:"orderInformation"`
}

func (o cybersourceOrder) money() money {
	return money{o.Order.Details.Total, o.Order.Details.Currency}
}

func (s cybersource) pay(c *call) (reply, *refusal) {
	var body cybersourceOrder
	if refused := c.decode(&body); refused != nil {
		return reply{}, refused
	}
	return s.describe(http.StatusCreated, s.create(c, newNumber(), body.money(), body.Client.Code)), nil
}

func (s cybersource) show(c *call) (reply, *refusal) {
	p, refused := s.fetch(c.id)
	return s.describe(http.StatusOK, p), refused
}

func (cybersource) describe(status int, p payment) reply {
	return reply{status: status, body: object{
		{"id", p.id}, {"status", p.stage("AUTHORIZED", "PARTIALLY_REFUNDED", "REFUNDED")}, {"submitTimeUtc", p.created},
		{"clientReferenceInformation", object{{"code", p.reference}}},
		{"orderInformation", object{{"amountDetails", object{
			{"totalAmount", p.Amount}, {"authorizedAmount", p.Amount}, {"refundedAmount", p.refunded}, {"currency", p.Currency},
		}}}},
	}}
}

func (s cybersource) refundPayment(c *call) (reply, *refusal) {
	var body cybersourceOrder
	if refused := c.decode(&body); refused != nil {
		return reply{}, refused
	}
	p, given, refused := s.refund(c.id, body.money())
	return reply{status: http.StatusCreated, body: object{
		{"id", newNumber()}, {"status", "PENDING"}, {"submitTimeUtc", c.timestamp()},
		{"clientReferenceInformation", object{{"code", body.Client.Code}}},
		{"refundAmountDetails", object{{"refundAmount", given}, {"currency", p.Currency}}},
	}}, refused
}
