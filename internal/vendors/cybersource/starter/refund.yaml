name: Refund
description: Send Capture first. Gives back part of it.
order: 40
method: POST
url: "{{base_url}}/pts/v2/captures/{{capture_id}}/refunds"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "clientReferenceInformation": {
      "code": "order-1003"
    },
    "orderInformation": {
      "amountDetails": {
        "totalAmount": "10.00",
        "currency": "{{currency}}"
      }
    }
  }
capture:
  refund_id: {json: $.id}
expect:
  - {status: 201}
  - {json: $.status, equals: PENDING}
