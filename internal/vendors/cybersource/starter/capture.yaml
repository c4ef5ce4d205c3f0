name: Capture
description: Send Pay by card first. Takes part of what was authorised.
order: 30
method: POST
url: "{{base_url}}/pts/v2/payments/{{transaction_id}}/captures"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "clientReferenceInformation": {
      "code": "order-1003"
    },
    "orderInformation": {
      "amountDetails": {
        "totalAmount": "50.00",
        "currency": "{{currency}}"
      }
    }
  }
capture:
  capture_id: {json: $.id}
expect:
  - {status: 201}
  - {json: $.status, equals: PENDING}
