paths: [/vdp, /vts, /vtis, /vacp, /cybersource, /wallet-services-web]
id: 7{{digits_21}}
fields: {amount: amount, currency: currency, reference: referenceId}
states: {captured: Captured, partly_refunded: PartiallyRefunded, refunded: Refunded, voided: Voided}

routes:
  GET /vdp/helloworld:
    reply: '{"timestamp": "{{now_no_zone}}", "message": "helloworld"}'

  POST /vacp/v1/cards:
    reply: '{"cardId": "{{lower_20}}", "status": "ACTIVE", "scheme": "{{scheme}}", "success": true}'
  POST /vts/provisionedTokens:
    reply: |
      {"vProvisionedTokenID": "{{lower_20}}", "scheme": "{{scheme}}", "success": true,
       "encTokenInfo": {"tokenStatus": "ACTIVE", "last4": "{{digits_4}}"}}

  POST /cybersource/payments/v1/sales:
    does: pay
    state: PendingCapture
    status: 201
    reply: &payment |
      {"id": "{{id}}", "status": "{{state}}", "amount": "{{amount}}", "currency": "{{currency}}",
       "refundedAmount": "{{refunded}}", "referenceId": "{{reference}}", "requestDateTime": "{{created}}"}
  POST /cybersource/payments/v1/authorizations:
    does: authorise
    state: PendingCapture
    status: 201
    reply: *payment
  POST /cybersource/payments/v1/authorizations/{id}/captures:
    does: capture
    state: PendingSettlement
    status: 201
    reply: *payment

  GET /cybersource/payments/v1/sales/{id}: &fetch
    does: fetch
    reply: *payment
  GET /cybersource/payments/v1/authorizations/{id}: *fetch
  GET /cybersource/payments/v1/captures/{id}: *fetch
  GET /cybersource/payments/v1/refunds/{id}: *fetch

  POST /cybersource/payments/v1/sales/{id}/refunds:
    does: refund
    state: PendingRefund
    status: 201
    reply: |
      {"id": "{{id}}", "saleId": "{{parent_id}}", "status": "{{state}}",
       "amount": "{{amount}}", "currency": "{{currency}}", "requestDateTime": "{{created}}"}
  POST /cybersource/payments/v1/captures/{id}/refunds:
    does: refund
    state: PendingRefund
    status: 201
    reply: &follow_on |
      {"id": "{{id}}", "status": "{{state}}", "amount": "{{amount}}", "currency": "{{currency}}",
       "referenceId": "{{reference}}", "requestDateTime": "{{created}}"}

  POST /cybersource/payments/v1/sales/{id}/voids: &void
    does: void
    state: Voided
    status: 201
    reply: *follow_on
  POST /cybersource/payments/v1/captures/{id}/voids: *void
  POST /cybersource/payments/v1/refunds/{id}/voids: *void
  POST /cybersource/payments/v1/authorizations/{id}/reversals: *void

refusals:
  signature: |
    {"responseStatus": {"status": 401, "code": "9159", "severity": "ERROR", "message": "Token Validation Failed", "info": ""}}
  key: |
    {"responseStatus": {"status": 401, "code": "9201", "severity": "ERROR", "message": "Token Validation Failed", "info": ""}}
  other: |
    {"responseStatus": {"status": {{status}}, "code": "{{status}}", "severity": "ERROR", "message": "{{message}}", "info": ""}}
