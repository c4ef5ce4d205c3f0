paths: [/v1/payments]
key_prefix: tp_
test_key_prefix: tp_test_
fields: {amount: amount, currency: currency, reference: reference, captured: capture}
states:
  reserved: authorised
  captured: captured
  partly_refunded: partially_refunded
  refunded: refunded
  voided: voided

routes:
  POST /v1/payments:
    does: pay
    id: pay_{{lower_12}}
    state: succeeded
    status: 201
    reply: &payment |
      {"success": true, "data": {
        "id": "{{id}}", "status": "{{state}}",
        "amount": "{{amount}}", "currency": "{{currency}}", "refunded": "{{refunded}}",
        "reference": "{{reference}}", "created": "{{created}}", "livemode": {{live}}
      }}
  GET /v1/payments/{id}:
    does: fetch
    reply: *payment
  POST /v1/payments/{id}/refunds:
    does: refund
    id: ref_{{lower_12}}
    state: succeeded
    status: 201
    reply: &follow_on |
      {"success": true, "data": {
        "id": "{{id}}", "payment_id": "{{parent_id}}", "status": "{{state}}",
        "amount": "{{amount}}", "currency": "{{currency}}"
      }}
  POST /v1/payments/{id}/captures:
    does: capture
    id: cap_{{lower_12}}
    state: succeeded
    status: 201
    reply: *follow_on
  POST /v1/payments/{id}/voids:
    does: void
    id: void_{{lower_12}}
    state: voided
    status: 201
    reply: *follow_on

refusals:
  address: '{"success": false, "error": {"code": "ip_not_allowed", "message": "{{message}}"}}'
  other: '{"success": false, "error": {"code": "{{code}}", "message": "{{message}}"}}'
