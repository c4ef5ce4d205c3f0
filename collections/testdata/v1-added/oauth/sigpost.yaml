version: 1
id: 0a07a2c00c1e5000
name: OAuth 2 and cookies
auth: {type: oauth2, token_url: "https://id.example/token", client_id: shop, client_secret: "{{client_secret}}", scope: pay refund}
secrets: [client_secret, password, refresh_token]
cookies: true
