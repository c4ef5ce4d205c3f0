name: visa-fle
title: Visa field-level encryption
about: >-
  An X-Pay token, with members such as encPaymentInstrument encrypted under the shared secret. Write
  each as plain JSON.
checked: sdk
checked_against: The encryptor in visa/mcp. No real response from Visa was seen.
extends: visa-xpay

options:
  members:
    about: The paths to encrypt, joined by commas; by default, every object or list whose name starts with enc
    default: "**.enc*"

encrypt:
  key: secret | sha256
  alg: A256GCMKW
  enc: A256GCM
  header:
    - kid: api_key
  members: "{members}"

response:
  encrypt:
    key: secret | sha256
    alg: A256GCMKW
    enc: A256GCM
    header:
      - kid: api_key
    members: "**.enc*, {members}"

tests:
  - name: "a member encrypted by Visa's agent"
    variables: {api_key: DEMOAPIKEY123, secret: "demo#shared/secret+1"}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://sandbox.api.visa.com/vts/provisionedTokens
      body: '{"encPaymentInstrument":"eyJhbGciOiJBMjU2R0NNS1ciLCJlbmMiOiJBMjU2R0NNIiwia2lkIjoiREVNT0FQSUtFWTEyMyIsIml2IjoiZS01a3Q4RVBjY2swNEZ1cyIsInRhZyI6IjhOVGxoY2JVeUVHd3hYQXpRVnZyN3cifQ.r6ijbOnS4VRziPGJ2govxzfCMzWp1lWJBfHBVqX7XLY.wmNlaFfmH8tRNeTT.0H1NjkTOm4nPS1H4Ka0FqTTdj988GjZmZYM51JDexqjnQzT3.G3afwcvsm0Xh8ViHnotN9A"}'
    want:
      opened: '{"encPaymentInstrument":{"accountNumber":"4111111111111111"}}'
