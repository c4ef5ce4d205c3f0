name: Check status
description: It only reads, so it is a safe test of the credentials.
method: POST
url: "{{base_url}}/FortAPI/paymentApi"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "query_command": "CHECK_STATUS",
    "access_code": "{{access_code}}",
    "merchant_identifier": "{{merchant_identifier}}",
    "merchant_reference": "order-1001",
    "language": "en"
  }
expect:
  - {status: 200}
