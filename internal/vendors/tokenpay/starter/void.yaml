name: Void
description: Send Capture first. Cancels it before it settles.
order: 60
method: POST
url: "{{base_url}}/v1/payments/{{capture_id}}/voids"
expect:
  - {status: 201}
  - {json: $.data.status, equals: voided}
