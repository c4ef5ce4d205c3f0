name: Reserve again
description: Only what has not been captured can be voided, so this reserves another amount.
order: 60
method: POST
url: "{{base_url}}/api/v3/transaction/{{connector}}/preauthorize"
body: |-
  {
    "merchantTransactionId": "{{$uuid}}",
    "amount": "5.00",
    "currency": "{{currency}}",
    "successUrl": "https://example.com/paid",
    "cancelUrl": "https://example.com/cancelled",
    "errorUrl": "https://example.com/failed"
  }
capture:
  reserved_uuid: {json: $.uuid}
expect:
  - {status: 200}
  - {json: $.success, equals: "true"}
