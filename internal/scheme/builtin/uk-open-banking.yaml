name: uk-open-banking
title: UK Open Banking
vendor: Standards
about: A detached PS256 JWS of the body, in x-jws-signature.
checked: description
checked_against: The header in Open Banking's conformance suite, signed with the jose library

variables:
  key_id: {about: The kid of the signing key in the directory}
  issuer: {about: "The organisation's id, a slash, and the software statement's id"}
  private_key: {key: private, about: The RSA key that signs}
  public_key: {key: public, optional: true, about: "The key that verifies; for responses, the bank's"}

options:
  trust_anchor: {about: Who vouches for the key, default: openbanking.org.uk}
  version:
    about: Up to 3.1.3 the body is signed as it is, and the header says b64 is false
    values: ["3.1.4", "3.1.3"]
    accept_any: true

steps:
  - {name: kid, about: The signer's key., value: key_id}
  - {name: iss, about: The signer., value: issuer}
  - name: critical
    about: The members that a receiver must understand.
    operation: a JSON list of three names, and b64 up to 3.1.3
    text: >-
      [{version | is('3.1.3') and '"b64",'}"http://openbanking.org.uk/iat","http://openbanking.org.uk/iss","http://openbanking.org.uk/tan"]
    as_sent: true
  - name: jws_header
    title: header
    about: The JWS header says who signed, and when.
    json:
      - {label: typ, text: JOSE, optional: true}
      - kid: kid
      - {label: cty, default: "{header('Content-Type') or 'application/json'}"}
      - {label: alg, text: PS256}
      - {label: b64, text: "false", bare: true, when: version | is('3.1.3')}
      - {label: "http://openbanking.org.uk/iat", value: now | unix, bare: true}
      - "http://openbanking.org.uk/iss": iss
      - "http://openbanking.org.uk/tan": trust_anchor
      - {label: crit, value: critical, bare: true}
  - name: canonical
    about: The header and the body, joined by a dot.
    join: "."
    parts:
      - header: jws_header | base64url
      - body: if(version | is('3.1.3'), body, body | base64url)
  - name: signature
    about: RSA-PSS with a salt of 32 bytes. The body is left out of the token.
    value: canonical | rsa_pss_sha256(private_key, 32) | base64url

headers:
  - {name: x-jws-signature, value: "{jws_header | base64url}..{signature}"}

response:
  extends: request
  steps:
    - {name: kid, about: The bank names its own key., value: key_id, as_sent: true}
    - {name: iss, about: The bank names itself., value: issuer, as_sent: true}
    - name: signature
      about: The bank signs with its own key.
      value: canonical | rsa_pss_sha256(public_key, 32) | base64url

tests:
  - name: "3.1.4 and later"
    variables: {key_id: demo-kid, issuer: org/ssa, private_key: sample client}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://bank.example/open-banking/v3.1/pisp/domestic-payments
      headers: {Content-Type: application/json}
      body: '{"amount":"10.00","note":"é"}'
    want:
      canonical: eyJ0eXAiOiJKT1NFIiwia2lkIjoiZGVtby1raWQiLCJjdHkiOiJhcHBsaWNhdGlvbi9qc29uIiwiYWxnIjoiUFMyNTYiLCJodHRwOi8vb3BlbmJhbmtpbmcub3JnLnVrL2lhdCI6MTcwNDE2NDY0NSwiaHR0cDovL29wZW5iYW5raW5nLm9yZy51ay9pc3MiOiJvcmcvc3NhIiwiaHR0cDovL29wZW5iYW5raW5nLm9yZy51ay90YW4iOiJvcGVuYmFua2luZy5vcmcudWsiLCJjcml0IjpbImh0dHA6Ly9vcGVuYmFua2luZy5vcmcudWsvaWF0IiwiaHR0cDovL29wZW5iYW5raW5nLm9yZy51ay9pc3MiLCJodHRwOi8vb3BlbmJhbmtpbmcub3JnLnVrL3RhbiJdfQ.eyJhbW91bnQiOiIxMC4wMCIsIm5vdGUiOiLDqSJ9
  - name: "the same, signed by jose"
    variables: {key_id: demo-kid, issuer: org/ssa, private_key: sample client}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://bank.example/open-banking/v3.1/pisp/domestic-payments
      headers:
        Content-Type: application/json
        x-jws-signature: eyJ0eXAiOiJKT1NFIiwia2lkIjoiZGVtby1raWQiLCJjdHkiOiJhcHBsaWNhdGlvbi9qc29uIiwiYWxnIjoiUFMyNTYiLCJodHRwOi8vb3BlbmJhbmtpbmcub3JnLnVrL2lhdCI6MTcwNDE2NDY0NSwiaHR0cDovL29wZW5iYW5raW5nLm9yZy51ay9pc3MiOiJvcmcvc3NhIiwiaHR0cDovL29wZW5iYW5raW5nLm9yZy51ay90YW4iOiJvcGVuYmFua2luZy5vcmcudWsiLCJjcml0IjpbImh0dHA6Ly9vcGVuYmFua2luZy5vcmcudWsvaWF0IiwiaHR0cDovL29wZW5iYW5raW5nLm9yZy51ay9pc3MiLCJodHRwOi8vb3BlbmJhbmtpbmcub3JnLnVrL3RhbiJdfQ..T_Btj4f0JDy4YsropWZSh5GZuJ_MVxyp1Mk2EdaPXcKrXDp5BsrWyin0GbYCSGLS3HGjwe4jbfFc0nXHPQkT8nOFaZhHr4lqaDCrogRDMUOMVpRRWaTKsvlXh9bOiSbf5cAZMkz4aUTHWS-kyNs4dEYYNI1w0zgjFwsmu9IgjfoIAL1S0Sqm3xp6E17Hcjl8KY71OfipXiWeDhx0ZKwnqRg-NqgKAIrqsNPTZ_moqqgBSKrYj8DxFdcArzjigk1MMcWZuOtFP8tgHOERkcRImxPlNWvsobqbl-gxN8-46z_FWYmvXmwXoR4JNIvaK8WAfv8QsTQXzRL2HcBLnppX9w
      body: '{"amount":"10.00","note":"é"}'
    want:
      valid: true
