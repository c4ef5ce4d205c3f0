name: Visa
order: 20
variables:
  visa_key: VISADEMOKEY # no secret: it travels in the query
signing:
  scheme: visa-xpay
  with: {api_key: visa_key, secret: visa_secret}
