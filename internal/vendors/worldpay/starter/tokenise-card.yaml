name: Tokenise card
description: Five steps. The shared key is in the signed text, so that is masked too.
order: 10
method: POST
url: "{{base_url}}/api/tokens"
# The scheme adds Content-Type and Accept.
body: |-
  {
    "cardDetails": {
      "cardNumber": "{{test_card}}"
    },
    "outputTokenProviderProfileIds": [
      "{{profile}}"
    ],
    "token": {
      "payloadType": "card"
    }
  }
capture:
  card_token: {json: $.token.value}
expect:
  - {status: 200}
  - {json: $.statusCode, equals: "100"}
