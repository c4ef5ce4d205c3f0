name: List methods
description: It only reads, so it is a safe test of the credentials.
url: "{{base_url}}/payments-methods?country=BR"
expect:
  - {status: 200}
