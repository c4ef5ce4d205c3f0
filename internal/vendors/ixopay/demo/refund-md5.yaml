name: Refund (MD5)
description: The legacy form of the signature, in which the body is hashed with MD5.
order: 35
method: POST
url: "{{base_url}}/api/v3/transaction/{{connector}}/refund"
signing:
  options: {body_hash: md5}
body: |-
  {
    "merchantTransactionId": "{{$uuid}}",
    "referenceUuid": "{{debit_uuid}}",
    "amount": "1.90",
    "currency": "{{currency}}"
  }
expect:
  - {status: 200}
  - {json: $.success, equals: "true"}
