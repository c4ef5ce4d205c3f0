name: Rapyd
schemes:
  rapyd: [api_key, secret]
credentials:
  api_key:
    made_up: rapyd-demo-key
  secret:
    made_up: rapyd-demo-secret
