name: Card payments
order: -1
signing:
  options: {digest: sha512}
auth: {type: bearer, token: "{{token}}"}
variables: {currency: EUR}
headers:
  - {name: x-trace, disabled: true}
