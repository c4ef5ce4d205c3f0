name: Test signature
description: TrueLayer's own test of a signature. It changes nothing.
method: POST
url: "{{base_url}}/test-signature"
auth: {type: bearer, token: "{{access_token}}"}
headers:
  - {name: Content-Type, value: application/json}
  - {name: Idempotency-Key, value: "{{$uuid}}"}
body: |-
  {
    "nonce": "{{$uuid}}"
  }
expect:
  - {status: 2xx}
