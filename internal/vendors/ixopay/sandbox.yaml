paths: [/api/v3]
id: "{{lower_20}}"
fields:
  amount: amount
  currency: currency
  reference: merchantTransactionId
  parent: referenceUuid
  callback_url: callbackUrl

routes:
  POST /api/v3/transaction/*/debit:
    does: pay
    type: DEBIT
    reply: &finished |
      {"success": true, "uuid": "{{id}}", "purchaseId": "{{day}}-{{payment_id}}",
       "returnType": "FINISHED", "paymentMethod": "Creditcard"}
    callback: &callback |
      {"result": "OK", "uuid": "{{id}}", "merchantTransactionId": "{{reference}}",
       "purchaseId": "{{day}}-{{payment_id}}", "transactionType": "{{type}}",
       "paymentMethod": "Creditcard", "amount": "{{amount}}", "currency": "{{currency}}"}
  POST /api/v3/transaction/*/preauthorize:
    does: authorise
    type: PREAUTHORIZE
    reply: *finished
    callback: *callback
  POST /api/v3/transaction/*/capture:
    does: capture
    type: CAPTURE
    reply: *finished
  POST /api/v3/transaction/*/refund:
    does: refund
    type: REFUND
    reply: *finished
  POST /api/v3/transaction/*/void:
    does: void
    type: VOID
    reply: *finished
  GET /api/v3/status/*/getByUuid/{id}:
    does: fetch
    reply: |
      {"success": true, "transactionStatus": "SUCCESS", "refundedAmount": "{{refunded}}",
       "uuid": "{{id}}", "merchantTransactionId": "{{reference}}",
       "purchaseId": "{{day}}-{{payment_id}}", "transactionType": "{{type}}",
       "paymentMethod": "Creditcard", "amount": "{{amount}}", "currency": "{{currency}}"}

refusals:
  signature: '{"success": false, "errorMessage": "Signature invalid", "errorCode": 1004}'
  key: &other '{"success": false, "errorMessage": "{{message}}", "errorCode": {{status}} }'
  other: *other
