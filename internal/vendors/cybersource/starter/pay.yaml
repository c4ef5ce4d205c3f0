name: Pay by card
description: Five header lines are signed, with the bytes that the Base64 secret decodes to.
order: 10
method: POST
url: "{{base_url}}/pts/v2/payments"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "clientReferenceInformation": {
      "code": "order-1003"
    },
    "processingInformation": {
      "capture": true
    },
    "orderInformation": {
      "amountDetails": {
        "totalAmount": "102.21",
        "currency": "{{currency}}"
      }
    },
    "paymentInformation": {
      "card": {
        "number": "{{test_card}}",
        "expirationMonth": "12",
        "expirationYear": "2035"
      }
    }
  }
capture:
  transaction_id: {json: $.id}
expect:
  - {status: 201}
  - {json: $.status, equals: AUTHORIZED}
