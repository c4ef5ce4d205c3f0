name: Void
description: Send Capture first. Cancels it before it settles. Visa has not confirmed this path.
order: 70
method: POST
url: "{{base_url}}/cybersource/payments/v1/captures/{{capture_id}}/voids"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "referenceId": "order-1005"
  }
expect:
  - {status: 201}
  - {json: $.id}
