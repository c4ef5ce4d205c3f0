name: Fetch payment
description: Send Create payment first. A GET signs the hash of an empty body.
order: 20
url: "{{base_url}}/v1/payments/{{payment_id}}"
expect:
  - {status: 200}
  - {json: $.data.id, equals: "{{payment_id}}"}
