name: Payeezy
schemes:
  payeezy: [api_key, secret, token]
test: https://api-cert.payeezy.com
production: https://api.payeezy.com
variables:
  test_card: "4111111111111111"
credentials:
  api_key:
    label: API key
  secret:
    label: API secret
  token:
    label: Merchant token
