# Bytes that are not text, inside text.
name: binary
variables:
  secret: {secret: true}
steps:
  - name: canonical
    parts:
      - path: path
      - hash: "'{nonce}{body}' | sha256"
      - cut: "'é€' | first(3)"
      - half: body | first(5) | upper
      - secret: secret
  - {name: signature, value: canonical | hmac_sha512(secret) | base64}
headers:
  - {name: X-Now, value: "{now | unix_us}"}
  - {name: X-Nonce, value: "{nonce}"}
  - {name: X-Signature, value: "{signature}"}
