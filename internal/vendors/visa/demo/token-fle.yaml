name: Token (FLE)
description: Write encPaymentInstrument in the clear. It alone is encrypted, with the shared secret.
order: 90
method: POST
url: "{{base_url}}/vts/provisionedTokens"
signing:
  scheme: visa-fle
  with: {api_key: visa_key, secret: visa_secret}
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "clientAppID": "your-app-id",
    "clientWalletAccountID": "your-account-id",
    "locale": "en_US",
    "panSource": "MANUALLYENTERED",
    "protectionType": "CLOUD",
    "encPaymentInstrument": {
      "accountNumber": "{{test_card}}",
      "expirationDate": {"month": "12", "year": "2035"}
    }
  }
expect:
  - {status: 2xx}
  - {json: $.vProvisionedTokenID}
