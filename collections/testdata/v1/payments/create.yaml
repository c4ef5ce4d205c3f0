# Takes a payment.
name: Create payment
description: |
  Charges a card.
  Run it first.
order: 10                   # before the refunds
skip: true
method: POST
url: "{{base_url}}/v1/payments"

query:
  - {name: expand, value: card}
  - {name: debug, value: 1, disabled: true}
headers:
  # The gateway insists.
  - {name: Content-Type, value: application/json}
  - name: ACCEPT # louder
    value: text/plain
signing:
  with: {api_key: acme_key}
auth: {type: api-key, name: key, value: "{{acme_key}}", in: query}
variables:
  amount: 12.50

body: '{"amount":"{{amount}}"}'
follow_redirects: true
delay: 1500ms
capture:
  id: {json: $.id}
  token: {header: X-Token, secret: true}
  code: {xpath: //code}
  ref: {regex: 'ref=(\w+)'}
  all: {body: true}
expect:
  - {status: 201}
  - {status: [200, 3XX], not: true}
  - {json: $.amount, equals: 12.50}
  - {json: $.error, equals: null}
  - {json: $.id}
  - {json: $.pan, exists: false}
  - {header: Content-Type, contains: json}
  - {xpath: //item, count: 2}
  - {regex: 'id=(\d+)', matches: ^4}
  - {body: approved}
  - {body: {contains: card}}
  - {body: {matches: ^.+$}}
  - {body: {equals: ""}, not: true}
  - {time: 500ms}
  - {time: {under: 2s}}
# The end.
