url: https://api.example/me
auth:
  type: oauth2
  grant: password
  token_url: https://id.example/token
  client_id: shop
  client_secret: "{{client_secret}}"
  client_auth: body
  username: till-7
  password: "{{password}}"
  audience: https://api.example
