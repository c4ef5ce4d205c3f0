name: Look up a BIN
description: It only reads, so it is a safe test of the credentials.
method: POST
url: "{{base_url}}/bin-resources/bin-ranges/account-searches"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "accountRange": "585240844"
  }
expect:
  - {status: 200}
