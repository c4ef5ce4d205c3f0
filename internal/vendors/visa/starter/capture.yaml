name: Capture
description: Send Authorise first. Takes part of what was reserved.
order: 60
method: POST
url: "{{base_url}}/cybersource/payments/v1/authorizations/{{authorisation_id}}/captures"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "amount": "15.00",
    "currency": "{{currency}}"
  }
capture:
  capture_id: {json: $.id}
expect:
  - {status: 201}
