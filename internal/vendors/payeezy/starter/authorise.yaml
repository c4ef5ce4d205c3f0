name: Authorise
description: Authorises a test card.
method: POST
url: "{{base_url}}/v1/transactions"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "merchant_ref": "order-1001",
    "transaction_type": "authorize",
    "method": "credit_card",
    "amount": "1299",
    "currency_code": "USD",
    "credit_card": {
      "type": "visa",
      "cardholder_name": "Test Buyer",
      "card_number": "{{test_card}}",
      "exp_date": "1235",
      "cvv": "123"
    }
  }
expect:
  - {status: 2xx}
