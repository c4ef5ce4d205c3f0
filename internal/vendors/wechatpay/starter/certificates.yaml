name: Certificates
description: It only reads, so it is a safe test of the credentials.
url: "{{base_url}}/v3/certificates"
headers:
  - {name: Accept, value: application/json}
expect:
  - {status: 200}
