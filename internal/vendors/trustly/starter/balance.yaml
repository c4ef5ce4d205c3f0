name: Balance
description: It only reads, so it is a safe test of the credentials.
method: POST
url: "{{base_url}}/1"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "method": "Balance",
    "params": {
      "UUID": "{{$uuid}}",
      "Data": {
        "Username": "{{username}}",
        "Password": "{{password}}"
      }
    },
    "version": "1.1"
  }
expect:
  - {status: 200}
