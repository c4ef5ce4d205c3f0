name: Refund (JWT)
description: The same credentials, signed as a JSON Web Token, which replaces HTTP Signature.
order: 60
method: POST
url: "{{base_url}}/pts/v2/payments/{{transaction_id}}/refunds"
# A request can choose another scheme than its folder's.
signing:
  scheme: cybersource-jwt
  with: {secret: cybersource_secret}
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "orderInformation": {
      "amountDetails": {
        "totalAmount": "10.00",
        "currency": "{{currency}}"
      }
    }
  }
expect:
  - {status: 201}
  - {json: $.status, equals: PENDING}
