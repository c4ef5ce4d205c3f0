name: List reports
description: It only reads, so it is a safe test of the credentials.
url: "{{base_url}}/v2/reports"
expect:
  - {status: 200}
