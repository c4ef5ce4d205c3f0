name: Charge
description: Authorises a test card.
method: POST
url: "{{base_url}}/payments/v1/charges"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "amount": {
      "total": 12.04,
      "currency": "USD"
    },
    "source": {
      "sourceType": "PaymentCard",
      "card": {
        "cardData": "{{test_card}}",
        "expirationMonth": "12",
        "expirationYear": "2035"
      }
    },
    "transactionDetails": {
      "captureFlag": false
    },
    "merchantDetails": {
      "merchantId": "{{merchant_id}}",
      "terminalId": "{{terminal_id}}"
    }
  }
expect:
  - {status: 2xx}
