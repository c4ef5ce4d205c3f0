name: Visa
summary: X-Pay token, or message encryption
schemes:
  visa-xpay: [api_key, secret]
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
