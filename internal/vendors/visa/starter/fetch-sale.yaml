name: Fetch sale
description: Send Create sale first. The query is sorted by name before it is signed and sent.
order: 30
url: "{{base_url}}/cybersource/payments/v1/sales/{{sale_id}}?view=full"
expect:
  - {status: 200}
  - {json: $.id, equals: "{{sale_id}}"}
