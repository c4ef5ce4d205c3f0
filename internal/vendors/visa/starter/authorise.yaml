name: Authorise
description: Reserves an amount, to capture later.
order: 50
method: POST
url: "{{base_url}}/cybersource/payments/v1/authorizations"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "amount": "40.00",
    "currency": "{{currency}}",
    "referenceId": "order-1005",
    "payment": {
      "cardNumber": "{{test_card}}",
      "cardExpirationMonth": "12",
      "cardExpirationYear": "2035"
    }
  }
capture:
  authorisation_id: {json: $.id}
expect:
  - {status: 201}
  - {json: $.status, equals: PendingCapture}
