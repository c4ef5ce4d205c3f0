name: TokenPay
order: 10
signing:
  scheme: tokenpay
  # `with` says which variable holds each input of the scheme.
  with: {api_key: tokenpay_key, secret: tokenpay_secret}
