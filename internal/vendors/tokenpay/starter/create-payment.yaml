name: Create payment
description: Change the amount, and watch the body hash and the signature follow.
order: 10
method: POST
url: "{{base_url}}/v1/payments"
headers:
  - {name: Content-Type, value: application/json}
# |- keeps the text as it is, with no final newline. Every byte is signed.
body: |-
  {
    "amount": "25.00",
    "currency": "{{currency}}",
    "reference": "order-1001"
  }
# The next requests use this as {{payment_id}}.
capture:
  payment_id: {json: $.data.id}
expect:
  - {status: 201}
  - {json: $.data.status, equals: succeeded}
