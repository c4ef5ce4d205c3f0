name: Look up
description: >-
  Send Pay by card first. Cybersource needs a while before it finds a new
  payment, so a run waits as long as its own sample does.
order: 20
delay: 20s
url: "{{base_url}}/tss/v2/transactions/{{transaction_id}}"
expect:
  - {status: 200}
  - {json: $.id, equals: "{{transaction_id}}"}
