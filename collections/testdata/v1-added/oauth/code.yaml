url: https://api.example/me
auth:
  type: oauth2
  grant: authorization_code
  auth_url: https://id.example/authorize
  redirect_url: http://127.0.0.1:8400/callback
  token_url: https://id.example/token
  client_id: shop
  scope: [openid, offline_access]
