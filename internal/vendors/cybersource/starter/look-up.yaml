name: Look up
description: Send Pay by card first. A GET has no digest, so only four lines are signed.
order: 20
url: "{{base_url}}/tss/v2/transactions/{{transaction_id}}"
expect:
  - {status: 200}
  - {json: $.id, equals: "{{transaction_id}}"}
