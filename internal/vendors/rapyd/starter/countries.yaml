name: List countries
description: It only reads, so it is a safe test of the credentials.
url: "{{base_url}}/v1/data/countries"
expect:
  - {status: 200}
