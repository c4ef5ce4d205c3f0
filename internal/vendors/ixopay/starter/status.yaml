name: Debit status
description: Send Debit first. The content type is sent and signed on a GET too.
order: 20
url: "{{base_url}}/api/v3/status/{{connector}}/getByUuid/{{debit_uuid}}"
expect:
  - {status: 200}
  - {json: $.uuid, equals: "{{debit_uuid}}"}
  - {json: $.transactionStatus, matches: "SUCCESS|PENDING"}
