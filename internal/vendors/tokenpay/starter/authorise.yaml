name: Authorise
description: Reserves an amount, to capture later. TokenPay has not confirmed the capture field.
order: 40
method: POST
url: "{{base_url}}/v1/payments"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "amount": "30.00",
    "currency": "{{currency}}",
    "reference": "order-1004",
    "capture": false
  }
capture:
  authorisation_id: {json: $.data.id}
expect:
  - {status: 201}
