name: Capture
description: Send Authorise first. Takes part of what was reserved.
order: 50
method: POST
url: "{{base_url}}/v1/payments/{{authorisation_id}}/captures"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "amount": "12.00"
  }
capture:
  capture_id: {json: $.data.id}
expect:
  - {status: 201}
  - {json: $.data.payment_id, equals: "{{authorisation_id}}"}
