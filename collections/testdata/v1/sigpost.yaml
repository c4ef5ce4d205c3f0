# Format version 1, with every key. Every release must open these files as they are.
version: 1
id: 5b0c1f6e
name: Payments
signing:
  scheme: acme
  options: {digest: sha256, case: upper}
  with: {secret: acme_secret}
auth: {type: basic, username: shop, password: "{{password}}"}
secrets: [acme_secret, password]

variables:
  currency: AUD     # ISO 4217
  amount: 10.00
  base_url: http://localhost
headers:
  Accept: application/json
  X-Trace: "on"

environments:
  test:
    variables: {base_url: "https://test.example.com"}

  # Real money.
  live:
    production: true
    variables: {base_url: "https://api.example.com", currency: NZD}
    proxy: http://proxy.example.com:3128
    tls: {ca: files/ca.pem, cert: files/client.pem, key: files/client.key, pkcs12: files/client.p12, password: "{{password}}", insecure: true}
