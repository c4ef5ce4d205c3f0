name: iyzico
schemes:
  iyzico: [api_key, secret]
test: https://sandbox-api.iyzipay.com
production: https://api.iyzipay.com
credentials:
  api_key:
    label: API key
  secret:
    label: Secret key
