name: Connect
description: Worldline's connection test.
url: "{{base_url}}/v2/{{merchant_id}}/services/testconnection"
expect:
  - {status: 200}
  - {json: $.result, equals: OK}
