name: jwt-in-body
about: The body is the claims of a JWT, as at 2C2P.
variables:
  secret: {secret: true}
steps:
  - {name: jwt_header, json: [{label: alg, text: HS256}, {label: typ, text: JWT}]}
  - {name: canonical, text: "{jwt_header | base64url}.{plain_body | base64url}"}
  - {name: signature, value: canonical | hmac_sha256(secret) | base64url}
wrap:
  - {name: payload, value: "{canonical}.{signature}"}
tests:
  - name: the jose library
    variables: {secret: 'made-up-secret-of-thirty-two-bytes'}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://pay.example/
      body: '{"merchantID":"JT01","amount":1000.5}'
    want:
      body: '{"payload":"eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJtZXJjaGFudElEIjoiSlQwMSIsImFtb3VudCI6MTAwMC41fQ.dXRqCHfP44BJxdz3iphl5OlJR5MeSqx0-7NQz4Cft7g"}'
  - name: the same, received
    variables: {secret: 'made-up-secret-of-thirty-two-bytes'}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://pay.example/
      body: '{ "payload": "eyJhbGciOiJIUzI1NiIsInR5cCI6IkpXVCJ9.eyJtZXJjaGFudElEIjoiSlQwMSIsImFtb3VudCI6MTAwMC41fQ.dXRqCHfP44BJxdz3iphl5OlJR5MeSqx0-7NQz4Cft7g" }'
    want:
      valid: true
      opened: '{"merchantID":"JT01","amount":1000.5}'
