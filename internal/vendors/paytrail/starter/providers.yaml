name: List providers
description: It only reads, so it is a safe test of the credentials.
url: "{{base_url}}/merchants/payment-providers"
expect:
  - {status: 200}
