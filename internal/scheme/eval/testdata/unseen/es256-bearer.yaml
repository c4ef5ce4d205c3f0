name: es256-bearer
about: A token for each request, as at Coinbase.
nonce: hex(32)
variables:
  key_id: {}
  private_key: {key: private}
steps:
  - {name: jwt_header, json: [{label: alg, text: ES256}, kid: key_id, nonce: nonce]}
  - name: claims
    json:
      - sub: key_id
      - {label: iss, text: cdp}
      - {label: nbf, value: now | unix, bare: true}
      - {label: exp, value: now | add('2m') | deadline | unix, bare: true}
      - {label: uri, text: "{method} {host}{path}"}
  - {name: canonical, text: "{jwt_header | base64url}.{claims | base64url}"}
  - {name: signature, value: canonical | ecdsa_rs_sha256(private_key) | base64url}
headers:
  - {name: Authorization, value: "Bearer {canonical}.{signature}"}
tests:
  - name: the jose library
    variables: {key_id: 'k1', private_key: 'sample p256'}
    time: 2024-01-02T03:04:05Z
    request:
      method: GET
      url: https://api.example/v3/accounts
      headers: {Authorization: 'Bearer eyJhbGciOiJFUzI1NiIsImtpZCI6ImsxIiwibm9uY2UiOiJhYjEyIiwidHlwIjoiSldUIn0.eyJzdWIiOiJrMSIsImlzcyI6ImNkcCIsIm5iZiI6MTcwNDE2NDY0NSwiZXhwIjoxNzA0MTY0NzA1LCJ1cmkiOiJHRVQgYXBpLmV4YW1wbGUvdjMvYWNjb3VudHMifQ.6XGiWVyW_ZgdUCryleKK9In57AWiFWzDVrDsdEHniUkBc8x2SqsB_77ivoQ-dXjshGlie5Oh6jr4T_9bJRzZRQ'}
    want:
      valid: true
