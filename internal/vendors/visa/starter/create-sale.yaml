name: Create sale
description: Time, path, query and body are signed with nothing between them.
order: 20
method: POST
url: "{{base_url}}/cybersource/payments/v1/sales"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "amount": "40.00",
    "currency": "{{currency}}",
    "referenceId": "order-1002",
    "payment": {
      "cardNumber": "{{test_card}}",
      "cardExpirationMonth": "12",
      "cardExpirationYear": "2035"
    }
  }
capture:
  sale_id: {json: $.id}
expect:
  - {status: 201}
  - {json: $.status, equals: PendingCapture}
