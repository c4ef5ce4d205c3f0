name: Look up
description: >-
  Send Pay by card first. Cybersource needs a while before it finds a new
  payment, and its own sample waits 20 seconds. For a run there, add delay: 20s.
order: 20
url: "{{base_url}}/tss/v2/transactions/{{transaction_id}}"
expect:
  - {status: 200}
  - {json: $.id, equals: "{{transaction_id}}"}
