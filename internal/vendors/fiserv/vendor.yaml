name: Fiserv
schemes:
  fiserv: [api_key, secret]
credentials:
  api_key:
    made_up: fiserv-demo-key
  secret:
    made_up: fiserv-demo-secret
