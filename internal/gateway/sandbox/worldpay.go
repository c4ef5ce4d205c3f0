package sandbox

import (
	"net/http"
	"strconv"
	"strings"
)

// token stands for a card. Only the card's last digits are kept.
type token struct {
	lastFour string
	deleted  bool
}

type worldpay struct{ tokens *recent[string, token] }

func newWorldpay() *vendor {
	w := worldpay{newRecent[string, token](rememberedRecords)}
	return &vendor{
		routes: []route{
			{http.MethodPost, "/api/tokens", w.tokenise},
			{http.MethodGet, "/api/tokens/*", w.show},
			{http.MethodDelete, "/api/tokens/*", w.remove},
		},
		refuse: func(r *refusal) object {
			return object{{"statusCode", strconv.Itoa(r.status)}, {"message", r.message()}}
		},
	}
}

func (w worldpay) tokenise(c *call) (reply, *refusal) {
	var body struct {
		Card struct {
			Number label `json:"cardNumber"`
		} `json:"cardDetails"`
	}
	if refused := c.decode(&body); refused != nil {
		return reply{}, refused
	}
	number := string(body.Card.Number)
	if number == "" {
		number = "0000"
	} else if len(number) < 12 || len(number) > 19 || strings.Trim(number, "0123456789") != "" {
		return reply{}, refuse(http.StatusBadRequest, "cardDetails.cardNumber must have 12 to 19 digits and nothing else.")
	}
	t := token{lastFour: strings.Clone(number[len(number)-4:])}
	id := "-E803-" + t.lastFour + "-" + strings.ToUpper(newID()[:14])
	w.tokens.add(id, t)
	return t.describe(id), nil
}

func (w worldpay) show(c *call) (reply, *refusal) {
	t, known := w.tokens.get(c.id)
	if !known || t.deleted {
		return reply{}, unknownID("token")
	}
	return t.describe(c.id), nil
}

// remove may be repeated, as a DELETE should.
func (w worldpay) remove(c *call) (reply, *refusal) {
	if _, known := w.tokens.update(c.id, func(t *token) { t.deleted = true }); !known {
		return reply{}, unknownID("token")
	}
	return reply{status: http.StatusOK, body: object{{"statusCode", "100"}, {"message", "Token deleted"}}}, nil
}

func (t token) describe(id string) reply {
	return reply{status: http.StatusOK, body: object{
		{"statusCode", "100"}, {"message", "Success"},
		{"token", object{{"value", id}, {"payloadType", "Card"}}},
		{"cardDetails", object{{"lastFour", t.lastFour}}},
	}}
}
