paths: [/pts, /tss, /tms, /risk, /reporting, /flex, /microform]
id: 7{{digits_21}} # too many digits to be taken for a card number
encrypt_on_claim: v-c-response-mle-kid
fields:
  amount: orderInformation.amountDetails.totalAmount
  currency: orderInformation.amountDetails.currency
  reference: clientReferenceInformation.code
  captured: processingInformation.capture
states: {partly_refunded: PARTIALLY_REFUNDED, refunded: REFUNDED, voided: VOIDED}

routes:
  GET /reporting/v3/report-definitions:
    reply: |
      {"reportDefinitions": [
        {"type": "Standard", "reportDefinitionId": 210, "reportDefintionName": "TransactionRequestClass",
         "supportedFormats": ["application/xml", "text/csv"], "description": "A simulated report"}
      ]}

  POST /pts/v2/payments:
    does: authorise
    state: AUTHORIZED
    status: 201
    reply: &payment |
      {"id": "{{id}}", "status": "{{state}}", "submitTimeUtc": "{{created}}",
       "clientReferenceInformation": {"code": "{{reference}}"},
       "orderInformation": {"amountDetails": {
         "totalAmount": "{{amount}}", "authorizedAmount": "{{amount}}",
         "refundedAmount": "{{refunded}}", "currency": "{{currency}}"
       }},
       "_links": {"self": {"method": "GET", "href": "/pts/v2/payments/{{id}}"}}}
  GET /pts/v2/payments/{id}:
    does: fetch
    reply: *payment
  GET /tss/v2/transactions/{id}:
    does: fetch
    reply: |
      {"id": "{{id}}", "rootId": "{{payment_id}}", "status": "{{state}}",
       "submitTimeUtc": "{{created}}", "submitTimeUTC": "{{created}}",
       "applicationInformation": {"status": "{{state}}", "reasonCode": "100"},
       "clientReferenceInformation": {"code": "{{reference}}"},
       "orderInformation": {"amountDetails": {
         "totalAmount": "{{amount}}", "authorizedAmount": "{{amount}}",
         "refundedAmount": "{{refunded}}", "currency": "{{currency}}"
       }}}

  POST /pts/v2/payments/{id}/captures:
    does: capture
    state: PENDING
    status: 201
    reply: |
      {"id": "{{id}}", "status": "{{state}}", "submitTimeUtc": "{{created}}",
       "clientReferenceInformation": {"code": "{{reference}}"},
       "orderInformation": {"amountDetails": {"totalAmount": "{{amount}}", "currency": "{{currency}}"}}}

  POST /pts/v2/payments/{id}/refunds: &refund
    does: refund
    state: PENDING
    status: 201
    reply: |
      {"id": "{{id}}", "status": "{{state}}", "submitTimeUtc": "{{created}}",
       "clientReferenceInformation": {"code": "{{reference}}"},
       "refundAmountDetails": {"refundAmount": "{{amount}}", "currency": "{{currency}}"}}
  POST /pts/v2/captures/{id}/refunds: *refund

  POST /pts/v2/payments/{id}/voids: &void
    does: void
    state: VOIDED
    status: 201
    reply: |
      {"id": "{{id}}", "status": "{{state}}", "submitTimeUtc": "{{created}}",
       "clientReferenceInformation": {"code": "{{reference}}"},
       "voidAmountDetails": {"voidAmount": "{{amount}}", "currency": "{{currency}}"}}
  POST /pts/v2/captures/{id}/voids: *void
  POST /pts/v2/refunds/{id}/voids: *void
  POST /pts/v2/payments/{id}/reversals:
    does: void
    state: REVERSED
    status: 201
    reply: |
      {"id": "{{id}}", "status": "{{state}}", "submitTimeUtc": "{{created}}",
       "clientReferenceInformation": {"code": "{{reference}}"},
       "reversalAmountDetails": {"reversedAmount": "{{amount}}", "currency": "{{currency}}"}}

refusals:
  signature: '{"response": {"rmsg": "Authentication Failed"}}'
  other: '{"status": "INVALID_REQUEST", "reason": "{{code}}", "message": "{{message}}"}'
