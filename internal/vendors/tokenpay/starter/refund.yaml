name: Refund
description: Gives back part of the payment. Ask for more than is left, and it is refused.
order: 30
method: POST
url: "{{base_url}}/v1/payments/{{payment_id}}/refunds"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "amount": "2.50"
  }
expect:
  - {status: 201}
  - {json: $.data.payment_id, equals: "{{payment_id}}"}
