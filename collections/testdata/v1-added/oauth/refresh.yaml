url: https://api.example/me
auth:
  type: oauth2
  grant: refresh_token
  token_url: https://id.example/token
  refresh_token: "{{refresh_token}}"
  resource: https://api.example
