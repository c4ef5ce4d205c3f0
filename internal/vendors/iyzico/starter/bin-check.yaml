name: Check a BIN
description: It only reads, so it is a safe test of the credentials.
method: POST
url: "{{base_url}}/payment/bin/check"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "binNumber": "554960"
  }
expect:
  - {status: 200}
