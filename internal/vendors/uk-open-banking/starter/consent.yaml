name: Ask consent
description: Creates a consent to a payment. No money moves until the payer approves it.
method: POST
url: "{{base_url}}/open-banking/v3.1/pisp/domestic-payment-consents"
auth: {type: bearer, token: "{{access_token}}"}
headers:
  - {name: Content-Type, value: application/json}
  - {name: x-idempotency-key, value: "{{$uuid}}"}
body: |-
  {
    "Data": {
      "Initiation": {
        "InstructionIdentification": "order-1001",
        "EndToEndIdentification": "order-1001",
        "InstructedAmount": {
          "Amount": "10.00",
          "Currency": "GBP"
        },
        "CreditorAccount": {
          "SchemeName": "UK.OBIE.SortCodeAccountNumber",
          "Identification": "00000012345678",
          "Name": "Test Shop"
        }
      }
    },
    "Risk": {}
  }
expect:
  - {status: 2xx}
