name: Get a token
description: Write encPaymentInstrument in the clear. It alone is encrypted, with the shared secret.
method: POST
url: "{{base_url}}/vts/provisionedTokens"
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
