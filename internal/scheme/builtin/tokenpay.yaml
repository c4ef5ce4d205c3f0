name: tokenpay
title: TokenPay
vendor: TokenPay
about: A bearer key, and an HMAC-SHA256 of method, path, time and body hash.
checked: description
checked_against: The vendor's description
tolerance: 5m

variables:
  api_key: {secret: true, about: "tp_test_… or tp_live_…"}
  secret: {secret: true, optional: true, about: The key's signing secret; a test key works without one}

steps:
  - name: timestamp
    about: Read the clock once. The same digits go into the canonical string and into a header.
    value: now | unix
  - name: canonical
    about: Four lines, with no line feed after the last. An empty body is hashed like any other.
    join: "\n"
    parts:
      - method: method | upper
      - path: target
      - timestamp: timestamp
      - body hash: body | sha256 | hex
  - name: signature
    about: The key is the secret's own bytes, not the API key.
    value: canonical | hmac_sha256(secret) | hex

headers:
  - {name: Authorization, value: "Bearer {api_key}"}
  - {name: X-TokenPay-Timestamp, value: "{timestamp}"}
  - {name: X-TokenPay-Signature, value: "{signature}"}

rules:
  - when: api_key | starts_with('tp_live_')
    production: This is a live key, which moves real money.
  - when: not secret and api_key | starts_with('tp_test_')
    unsigned: Not signed, because no secret is set and a test key needs none.
  - when: not secret and not api_key | starts_with('tp_test_') and method | is('GET', 'HEAD')
    unsigned: Not signed, because no secret is set and reading needs none.
  - when: not secret and not api_key | starts_with('tp_test_') and not method | is('GET', 'HEAD')
    needs: secret
    error: only a tp_test_ key may send this method unsigned

errors:
  - code: [ip_not_allowed, IP_NOT_WHITELISTED]
    meaning: The key is pinned to other addresses. Add this one to its allowlist in the dashboard.
  - code: API_KEY_EXPIRED
    meaning: The API key has expired. Issue a new one in the dashboard.
  - code: UNAUTHORIZED
    meaning: The key is unknown, the signature does not match, or the clock is more than 5 minutes off.

tests:
  - name: A payment, derived from TokenPay's description
    variables: {api_key: "tp_live_demo", secret: "demo-secret"}
    time: 2023-11-14T22:13:20Z
    request:
      method: POST
      url: https://api.tokenpayment.io/v1/payments
      body: '{"amount":"10.00","currency":"AUD"}'
    want:
      headers:
        X-TokenPay-Signature: '2676f6bacde53f5f76b7849d1cabcb46cc64de13842c27765058404e69f39f26'
