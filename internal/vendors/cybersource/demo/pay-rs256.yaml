name: Pay (RS256)
description: The token is signed with the RSA key in a P12 file.
order: 70
method: POST
url: "{{base_url}}/pts/v2/payments"
signing:
  scheme: cybersource-jwt-rs256
  with: {private_key: demo_p12, key_password: demo_p12_password}
variables:
  key_id: "" # the P12 file has its own
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "clientReferenceInformation": {
      "code": "order-1003"
    },
    "processingInformation": {
      "capture": false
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
expect:
  - {status: 201}
  - {json: $.status, equals: AUTHORIZED}
