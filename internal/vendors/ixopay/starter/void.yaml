name: Void
description: Send Reserve again first. Releases the amount.
order: 70
method: POST
url: "{{base_url}}/api/v3/transaction/{{connector}}/void"
body: |-
  {
    "merchantTransactionId": "{{$uuid}}",
    "referenceUuid": "{{reserved_uuid}}"
  }
expect:
  - {status: 200}
  - {json: $.success, equals: "true"}
