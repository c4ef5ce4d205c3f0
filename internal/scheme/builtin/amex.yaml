name: amex
title: American Express HMAC
vendor: American Express
about: An HMAC-SHA256 of seven lines, of which the last is an HMAC of the body.
checked: sdk
checked_against: The vendor's Java client, amex-api-java-client-core
nonce: uuid

variables:
  key_id: {about: The client id}
  secret: {secret: true, about: The client secret}

steps:
  - name: timestamp
    about: The time is in milliseconds.
    value: now | unix_ms
  - name: body_hash
    about: Despite its name it is an HMAC, with the same secret.
    value: body | hmac_sha256(secret) | base64
  - name: canonical
    about: Every line ends in a line feed, the last too. The query is not signed.
    join: "\n"
    end: "\n"
    parts:
      - timestamp: timestamp
      - nonce: nonce
      - method: method
      - path: path
      - host: hostname | lower
      - port: port
      - body hash: body_hash
  - name: signature
    about: The key is the secret's own bytes.
    value: canonical | hmac_sha256(secret) | base64

headers:
  - {name: X-AMEX-API-KEY, default: "{key_id}"}
  - name: Authorization
    prefix: "MAC "
    join: ","
    fields: ['id="{key_id}"', 'ts="{timestamp}"', 'nonce="{nonce}"', 'bodyhash="{body_hash}"', 'mac="{signature}"']

tests:
  - name: POST
    variables: {key_id: demo-client, secret: demo-secret}
    time: 2024-01-02T03:04:05Z
    nonce: f00870f3-5862-45f1-9bd1-ba94c71d2661
    request:
      method: POST
      url: https://api.qa.americanexpress.com/payments/digital/v2/tokens/provisionings
      body: '{"a":"b"}'
    want:
      headers:
        Authorization: 'MAC id="demo-client",ts="1704164645000",nonce="f00870f3-5862-45f1-9bd1-ba94c71d2661",bodyhash="11k/0izfi5KhdwMz0L6HqxdCQqSyVorfdYjDBrUBMPQ=",mac="i0g8BffB/W9dmMXYIFyNFOUDIni3SFIPBCDUxVkDQFM="'
