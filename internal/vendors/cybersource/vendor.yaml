name: Cybersource
summary: a shared secret or a P12 file
schemes:
  cybersource-jwt: [merchant_id, key_id, secret]
  cybersource-jwt-rs256: [merchant_id, private_key, key_password]
  cybersource-mle: [merchant_id, private_key, key_password]
  cybersource: [merchant_id, key_id, secret]
  cybersource-webhook: [key_id, secret]
choices:
  cybersource-jwt: A shared secret, for a JSON Web Token
  cybersource-jwt-rs256: A P12 file, for a JSON Web Token
  cybersource-mle: A P12 file, with message-level encryption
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
  private_key:
    label: P12 file
    where: In the Business Center, generate a REST certificate under Payment Configuration › Key Management.
  key_password:
    label: Its password
    where: The password of the P12 file.
