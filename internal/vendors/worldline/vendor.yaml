name: Worldline
schemes:
  worldline: [key_id, secret]
credentials:
  key_id:
    made_up: demo-key-1
  secret:
    made_up: worldline-demo-secret
