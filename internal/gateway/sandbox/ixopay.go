package sandbox

import "net/http"

const ixopayInvalidSignature = 1004

type ixopay struct{ ledger }

func newIxopay() *vendor {
	x := ixopay{newLedger()}
	return &vendor{
		routes: []route{
			{http.MethodPost, "/api/v3/transaction/*/debit", x.debit},
			{http.MethodGet, "/api/v3/status/*/getByUuid/*", x.show},
			{http.MethodPost, "/api/v3/transaction/*/refund", x.refundPayment},
		},
		refuse: func(r *refusal) object {
			if r.status == http.StatusUnauthorized && !r.wrongKey {
				return object{{"success", false}, {"errorMessage", "Signature invalid"}, {"errorCode", ixopayInvalidSignature}}
			}
			return object{{"success", false}, {"errorMessage", r.message()}, {"errorCode", r.status}}
		},
	}
}

func (x ixopay) debit(c *call) (reply, *refusal) {
	var body struct {
		money
		Reference   label  `json:"merchantTransactionId"`
		CallbackURL string `json:"callbackUrl"`
	}
	if refused := c.decode(&body); refused != nil {
		return reply{}, refused
	}
	p := x.create(c, newID(), body.money, body.Reference)
	out := x.finished(p.id)
	if body.CallbackURL != "" {
		out.callback = &notice{body.CallbackURL, x.describe(p)}
		out.callback.body = append(object{{"result", "OK"}}, out.callback.body...)
	}
	return out, nil
}

func (ixopay) finished(id string) reply {
	return reply{status: http.StatusOK, body: object{{"success", true}, {"uuid", id}, {"returnType", "FINISHED"}, {"paymentMethod", "Creditcard"}}}
}

func (ixopay) describe(p payment) object {
	return object{
		{"uuid", p.id}, {"merchantTransactionId", p.reference}, {"transactionType", "DEBIT"},
		{"paymentMethod", "Creditcard"}, {"amount", p.Amount}, {"currency", p.Currency},
	}
}

func (x ixopay) show(c *call) (reply, *refusal) {
	p, refused := x.fetch(c.id)
	body := x.describe(p)
	body = append(object{{"success", true}, {"transactionStatus", "SUCCESS"}, {"refundedAmount", p.refunded}}, body...)
	return reply{status: http.StatusOK, body: body}, refused
}

func (x ixopay) refundPayment(c *call) (reply, *refusal) {
	var body struct {
		money
		Debit label `json:"referenceUuid"`
	}
	if refused := c.decode(&body); refused != nil {
		return reply{}, refused
	}
	_, _, refused := x.refund(string(body.Debit), body.money)
	return x.finished(newID()), refused
}
