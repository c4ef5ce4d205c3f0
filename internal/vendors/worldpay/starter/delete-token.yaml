name: Delete token
description: Every request has a new nonce; the sandbox refuses one that it has seen.
order: 30
method: DELETE
url: "{{base_url}}/api/tokens/{{card_token}}?profileId={{profile}}"
expect:
  - {status: 200}
  - {json: $.statusCode, equals: "100"}
