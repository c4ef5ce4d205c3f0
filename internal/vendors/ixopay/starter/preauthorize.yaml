name: Preauthorize
description: Reserves an amount, to capture later.
order: 40
method: POST
url: "{{base_url}}/api/v3/transaction/{{connector}}/preauthorize"
body: |-
  {
    "merchantTransactionId": "{{$uuid}}",
    "amount": "30.00",
    "currency": "{{currency}}",
    "successUrl": "https://example.com/paid",
    "cancelUrl": "https://example.com/cancelled",
    "errorUrl": "https://example.com/failed"
  }
capture:
  preauthorize_uuid: {json: $.uuid}
expect:
  - {status: 200}
  - {json: $.success, equals: "true"}
