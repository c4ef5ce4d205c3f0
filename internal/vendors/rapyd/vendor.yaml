name: Rapyd
schemes:
  rapyd: [api_key, secret]
test: https://sandboxapi.rapyd.net
production: https://api.rapyd.net
credentials:
  api_key:
    label: Access key
    made_up: rapyd-demo-key
  secret:
    label: Secret key
    made_up: rapyd-demo-secret
