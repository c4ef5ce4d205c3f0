name: Cybersource
summary: a shared secret or a P12 file
schemes:
  cybersource-jwt: [merchant_id, key_id, secret]
  cybersource: [merchant_id, key_id, secret]
  cybersource-webhook: [key_id, secret]
choices:
  cybersource-jwt: A shared secret, for a JSON Web Token
  cybersource: A shared secret, for HTTP Signature (deprecated)
test: https://apitest.cybersource.com
production: https://api.cybersource.com
variables:
  currency: USD
  test_card: "4111111111111111"
credentials:
  merchant_id:
    label: Merchant id
    where: The organization id of your Business Center account.
    pattern: \S+
    shape: A merchant id has no spaces.
    made_up: demo_merchant
  key_id:
    label: Key id
    where: >-
      In the Business Center, under Payment Configuration › Key Management ›
      Generate key › REST – Shared Secret. It is called Key there.
    pattern: "[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"
    shape: "A key id is usually a UUID: 36 characters, with four hyphens."
    made_up: demo-key-1
  secret:
    label: Shared secret
    where: Shown beside the key when you generate it. If you have lost it, generate a new key.
    pattern: "[A-Za-z0-9+/]{43}="
    shape: A shared secret is usually 44 characters of Base64, ending in =.
    made_up: c2FuZGJveC1jeWJlcnNvdXJjZS1zZWNyZXQtMDAwMDE=
    demo_secret: cybersource_secret
