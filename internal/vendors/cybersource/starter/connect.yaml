name: Connect
description: Lists the kinds of report. It only reads, so it is a safe test of the credentials.
order: 5
url: "{{base_url}}/reporting/v3/report-definitions"
expect:
  - {status: 200}
  - {json: $.reportDefinitions}
