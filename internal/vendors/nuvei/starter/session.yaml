name: Open a session
description: Asks for a session token. The scheme adds the ids, the time and the checksum.
method: POST
url: "{{base_url}}/ppp/api/v1/getSessionToken.do"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "clientRequestId": "{{$uuid}}"
  }
expect:
  - {status: 200}
