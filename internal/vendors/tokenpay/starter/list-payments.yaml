name: List payments
description: Only reads, so it is a safe test of the key and the connection.
order: 15
url: "{{base_url}}/v1/payments"
expect:
  - {status: 200}
  - {json: $.success, equals: "true"}
