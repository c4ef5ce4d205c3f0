name: Visa
summary: X-Pay token, or message encryption
schemes:
  visa-xpay: [api_key, secret]
  visa-mle: [api_key, secret, key_id, server_cert, private_key, key_password]
  visa-fle: [api_key, secret]
choices:
  visa-xpay: An API key and a shared secret, for an X-Pay token
  visa-mle: Encryption keys, for message-level encryption
  visa-fle: An API key and a shared secret, for field-level encryption
test: https://sandbox.api.visa.com
production: https://api.visa.com
caveat: >-
  Hello world works for any project. The other requests need a project that
  includes the API they call.
variables:
  currency: USD
  test_card: "4111111111111111"
credentials:
  api_key:
    label: API key
    where: On your project's dashboard at Visa Developer.
    pattern: "[A-Za-z0-9_-]+"
    shape: An API key is usually letters, digits, - and _. Is this the shared secret?
    made_up: VISADEMOKEY
  secret:
    label: Shared secret
    where: Beside the API key.
    made_up: visa-demo-secret
    demo_secret: visa_secret
  key_id:
    label: Key-ID
    where: The id of your project's keys for message-level encryption.
    made_up: 00000000-1111-4222-8333-444444444444
  server_cert:
    label: Visa's certificate
    where: The server encryption certificate of that Key-ID, and not the client one.
  private_key:
    label: Your private key
    where: The key that you made for that Key-ID. It opens Visa's answers.
  key_password:
    label: Its password
    where: Only if the key's file has one.
