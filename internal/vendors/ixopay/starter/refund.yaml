name: Refund
description: Send Debit first. Gives back part of it.
order: 30
method: POST
url: "{{base_url}}/api/v3/transaction/{{connector}}/refund"
body: |-
  {
    "merchantTransactionId": "{{$uuid}}",
    "referenceUuid": "{{debit_uuid}}",
    "amount": "1.90",
    "currency": "{{currency}}"
  }
expect:
  - {status: 200}
  - {json: $.success, equals: "true"}
