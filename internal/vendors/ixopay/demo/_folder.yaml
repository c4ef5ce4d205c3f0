name: IXOPAY
order: 50
variables:
  username: demo-user
  connector: demo-connector # the connector's API key, which is part of the URL
signing:
  scheme: ixopay
  with: {password: ixopay_password, secret: ixopay_secret}
