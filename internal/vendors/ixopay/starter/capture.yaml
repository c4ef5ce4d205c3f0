name: Capture
description: Send Preauthorize first. Takes part of what was reserved.
order: 50
method: POST
url: "{{base_url}}/api/v3/transaction/{{connector}}/capture"
body: |-
  {
    "merchantTransactionId": "{{$uuid}}",
    "referenceUuid": "{{preauthorize_uuid}}",
    "amount": "12.00",
    "currency": "{{currency}}"
  }
expect:
  - {status: 200}
  - {json: $.success, equals: "true"}
