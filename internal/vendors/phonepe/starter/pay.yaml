name: Pay
description: Asks for a payment page. The scheme wraps this body in Base64.
method: POST
url: "{{base_url}}/pg/v1/pay"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "merchantId": "{{merchant_id}}",
    "merchantTransactionId": "{{$randomHex}}",
    "merchantUserId": "buyer-1001",
    "amount": 10000,
    "redirectUrl": "https://example.com/paid",
    "redirectMode": "REDIRECT",
    "callbackUrl": "https://example.com/callbacks/phonepe",
    "paymentInstrument": {
      "type": "PAY_PAGE"
    }
  }
expect:
  - {status: 200}
