name: Void
description: Send Refund first. Cancels it before it settles. A capture is voided in the same way.
order: 50
method: POST
url: "{{base_url}}/pts/v2/refunds/{{refund_id}}/voids"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "clientReferenceInformation": {
      "code": "order-1003"
    }
  }
expect:
  - {status: 201}
  - {json: $.status, equals: VOIDED}
