name: standard-webhooks
title: Standard Webhooks
vendor: Standards
about: An HMAC-SHA256 of the message's id, the time and the body, as Svix and others send it.
checked: published
checked_against: The project's reference vector, and its Node library 1.4.2
kind: callback
nonce: uuid
tolerance: 5m

variables:
  secret: {secret: true, about: "The endpoint's secret, with or without its whsec_ prefix"}

steps:
  - name: timestamp
    about: The time is in seconds.
    value: now | unix
  - name: canonical
    about: Three values joined by dots.
    join: "."
    parts:
      - id: nonce
      - timestamp: timestamp
      - body: body
  - name: key
    about: The key is the bytes of the Base64 after the prefix.
    value: secret | trim_prefix('whsec_') | from_base64
  - name: signature
    about: The header may hold several, and any one may match.
    value: canonical | hmac_sha256(key) | base64

headers:
  - {name: webhook-id, also: svix-id, value: "{nonce}"}
  - {name: webhook-timestamp, also: svix-timestamp, value: "{timestamp}"}
  - {name: webhook-signature, also: svix-signature, join: " ", fields: ["v1,{signature}"]}

tests:
  - name: reference vector
    variables: {secret: whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw}
    time: 2021-02-25T15:02:10Z
    nonce: msg_p5jXN8AQM9LWM0D4loKWxJek
    request:
      method: POST
      url: https://shop.example/hook
      body: '{"test": 2432232314}'
    want:
      headers:
        webhook-id: msg_p5jXN8AQM9LWM0D4loKWxJek
        webhook-timestamp: "1614265330"
        webhook-signature: "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE="
