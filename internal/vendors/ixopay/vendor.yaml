name: IXOPAY
schemes:
  ixopay: [username, password, connector, secret]
test: https://gateway.ixopay.com
production: https://gateway.ixopay.com
variables:
  currency: EUR
  callback_url: http://127.0.0.1:8403/callbacks/ixopay
credentials:
  username:
    made_up: demo-user
  password:
    made_up: ixopay-demo-password
    demo_secret: ixopay_password
  connector:
    made_up: demo-connector
  secret:
    made_up: ixopay-demo-secret
    demo_secret: ixopay_secret
