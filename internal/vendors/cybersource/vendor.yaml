name: Cybersource
schemes:
  cybersource: [merchant_id, key_id, secret]
  cybersource-jwt: [merchant_id, key_id, secret]
  cybersource-webhook: [key_id, secret]
test: https://apitest.cybersource.com
production: https://api.cybersource.com
variables:
  currency: USD
  test_card: "4111111111111111"
credentials:
  merchant_id:
    made_up: demo_merchant
  key_id:
    made_up: demo-key-1
  secret:
    made_up: c2FuZGJveC1jeWJlcnNvdXJjZS1zZWNyZXQtMDAwMDE=
    demo_secret: cybersource_secret
