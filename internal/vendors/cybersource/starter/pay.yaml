name: Pay by card
description: Authorises a test card. Set capture to true to take the money in the same step.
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
      "capture": false
    },
    "orderInformation": {
      "amountDetails": {
        "totalAmount": "102.21",
        "currency": "{{currency}}"
      },
      "billTo": {
        "firstName": "Test",
        "lastName": "Buyer",
        "address1": "1 Market St",
        "locality": "San Francisco",
        "administrativeArea": "CA",
        "postalCode": "94105",
        "country": "US",
        "email": "buyer@example.com"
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
