name: Fetch token
description: Send Tokenise card first. The signed URI keeps its query and loses its leading slash.
order: 20
url: "{{base_url}}/api/tokens/{{card_token}}?profileId={{profile}}&payloadType=Card"
expect:
  - {status: 200}
  - {json: $.token.value, equals: "{{card_token}}"}
