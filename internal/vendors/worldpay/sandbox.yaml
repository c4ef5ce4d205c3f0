paths: [/api/tokens]
id: -E803-{{last_four}}-{{upper_14}}
fields: {card: cardDetails.cardNumber}

routes:
  POST /api/tokens:
    does: tokenise
    reply: &token |
      {"statusCode": "100", "message": "Success",
       "token": {"value": "{{id}}", "payloadType": "Card"},
       "cardDetails": {"lastFour": "{{last_four}}"}}
  GET /api/tokens/{id}:
    does: fetch
    reply: *token
  DELETE /api/tokens/{id}:
    does: delete
    reply: '{"statusCode": "100", "message": "Token deleted"}'

refusals:
  other: '{"statusCode": "{{status}}", "message": "{{message}}"}'
