name: amazon-pay
title: Amazon Pay v2
vendor: Amazon
about: RSA-PSS of a canonical request much like that of AWS.
checked: sdk
checked_against: Amazon Pay's Node SDK 2.3.4

variables:
  key_id: {about: The public key id}
  region: {about: "na, eu or jp"}
  private_key: {key: private, about: The RSA key that signs}
  public_key: {key: public, optional: true, about: "To verify without the private key: its public half"}

options:
  algorithm:
    about: The first has a salt of 20 bytes, the second of 32
    values: [AMZN-PAY-RSASSA-PSS, AMZN-PAY-RSASSA-PSS-V2]
    accept_any: true

steps:
  - name: signed_headers
    about: The sender lists the headers that it signs.
    value: header_names('accept', 'content-type', 'user-agent', 'x-amz-pay-*')
    as_sent: true
    must_list: x-amz-pay-date x-amz-pay-host x-amz-pay-region
  - name: canonical
    about: Each header has its own line feed, so an empty line follows them.
    join: "\n"
    parts:
      - method: method
      - path: path
      - query: query | normalize_params
      - headers: header_lines(signed_headers)
      - signed: signed_headers
      - body hash: body | sha256 | hex
  - name: string_to_sign
    about: The canonical request goes in as its hash.
    join: "\n"
    parts:
      - algorithm: algorithm
      - request hash: canonical | sha256 | hex
  - name: signature
    about: The algorithm's name decides the length of the salt.
    cases:
      - {when: algorithm | ends_with('-V2'), value: "string_to_sign | rsa_pss_sha256(private_key, 32)"}
      - value: string_to_sign | rsa_pss_sha256(private_key, 20)
    then: base64

headers:
  - {name: accept, default: application/json}
  - {name: content-type, default: application/json}
  - {name: x-amz-pay-date, value: "{now | iso8601}"}
  - {name: x-amz-pay-host, value: "{host}"}
  - {name: x-amz-pay-region, value: "{region}"}
  - name: authorization
    prefix: "{algorithm} "
    join: ", "
    fields: ["PublicKeyId={key_id}", "SignedHeaders={signed_headers}", "Signature={signature}"]

tests:
  - name: AMZN-PAY-RSASSA-PSS-V2 POST
    variables: {key_id: SANDBOX-DEMOKEYID, region: na, private_key: sample client}
    options: {algorithm: AMZN-PAY-RSASSA-PSS-V2}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://pay-api.amazon.com/v2/checkoutSessions
      headers: {x-amz-pay-idempotency-key: idem-1, user-agent: "amazon-pay-api-sdk-nodejs/2.3.4 (JS/20.20.2; linux)"}
      body: '{"amount":"10.00","note":"é"}'
    want:
      canonical: "POST\n/v2/checkoutSessions\n\naccept:application/json\ncontent-type:application/json\nuser-agent:amazon-pay-api-sdk-nodejs/2.3.4 (JS/20.20.2; linux)\nx-amz-pay-date:2024-01-02T03:04:05Z\nx-amz-pay-host:pay-api.amazon.com\nx-amz-pay-idempotency-key:idem-1\nx-amz-pay-region:na\n\naccept;content-type;user-agent;x-amz-pay-date;x-amz-pay-host;x-amz-pay-idempotency-key;x-amz-pay-region\neb22eabebaf8a2bb176c74841c11a880c60e4da87c6a7fde66554fa5780512c7"
  - name: "the same, signed by the SDK"
    variables: {key_id: SANDBOX-DEMOKEYID, region: na, private_key: sample client}
    options: {algorithm: AMZN-PAY-RSASSA-PSS-V2}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://pay-api.amazon.com/v2/checkoutSessions
      headers:
        x-amz-pay-idempotency-key: idem-1
        x-amz-pay-region: na
        x-amz-pay-host: pay-api.amazon.com
        x-amz-pay-date: "2024-01-02T03:04:05Z"
        content-type: application/json
        accept: application/json
        user-agent: "amazon-pay-api-sdk-nodejs/2.3.4 (JS/20.20.2; linux)"
        authorization: "AMZN-PAY-RSASSA-PSS-V2 PublicKeyId=SANDBOX-DEMOKEYID, SignedHeaders=accept;content-type;user-agent;x-amz-pay-date;x-amz-pay-host;x-amz-pay-idempotency-key;x-amz-pay-region, Signature=FYom2rXtNiQeSwnSyYuHe/5oFj9JOAUpyG9jlVT8LnhIC2ryuuBcu1lWWBdFwWQs0G0PV41yXC9nbdQyUUZ8bSlfoa0i26v5DVG999iubJ0LODNTYfRE5A+85Xab6rCPJd7+VcYXbUVtnLZZEbBDYEa3375BhP1SRNckVAeYt8OtW66rb8WknHdhjQ/qPLfCc+Ux8ZPYtTjmwjc5nOKbQxxZ8/UJhjemH3d4xgP8VlEwjQ3KlJe1aEeKyeqjUdPKeMsT2ltxv0lRyZsVWezx4ie73Hed0FYisft/x2jUFjtpx6QlvHSz8OItCCh4rov/zujpV/+TAYQGOPlL18pC3g=="
      body: '{"amount":"10.00","note":"é"}'
    want:
      valid: true
