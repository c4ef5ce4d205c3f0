name: paypal-webhook
title: PayPal webhook
vendor: PayPal
about: RSA-SHA256 of the transmission's id and time, your webhook's id and the body's CRC32.
checked: sdk
checked_against: PayPal's Python SDK, with a throwaway certificate
kind: callback
nonce: uuid

variables:
  webhook_id: {about: The id of your webhook in PayPal's dashboard}
  public_key:
    key: public
    about: PayPal's certificate. The message names it by a URL, which sigpost never fetches.

steps:
  - name: canonical
    about: Four values joined by bars. The checksum is an unsigned decimal number.
    join: "|"
    parts:
      - id: nonce
      - time: now | iso8601
      - webhook: webhook_id
      - checksum: body | crc32 | decimal
  - name: signature
    about: PayPal signs with its own key.
    value: canonical | rsa_sha256(public_key) | base64

headers:
  - {name: Paypal-Transmission-Id, value: "{nonce}"}
  - {name: Paypal-Transmission-Time, value: "{now | iso8601}"}
  - {name: Paypal-Auth-Algo, value: SHA256withRSA}
  - {name: Paypal-Transmission-Sig, value: "{signature}"}

tests:
  - name: throwaway certificate
    variables: {webhook_id: DEMOWEBHOOKID, public_key: sample server}
    time: 2024-01-02T03:04:05Z
    nonce: dfb3be50-fd74-11e4-8bf3-77339302725b
    request:
      method: POST
      url: https://shop.example/hook
      body: '{"id":"WH-1","summary":"€ paid"}'
    want:
      canonical: "dfb3be50-fd74-11e4-8bf3-77339302725b|2024-01-02T03:04:05Z|DEMOWEBHOOKID|3820455894"
      steps:
        signature: joPYyd0hlMIlUqyEYVZEvAlSnH8fi0VPcTtnDLQi25FAmm73qM3CHjSZTtby/sNuFowLWSfOtIr1mZh2/y19scIDRB3HB2nr6GwHnMCfojYPWK1JlTP5Lorq6NOFS/jzNYUjJZdD8fIE7ZrbAymXOAQvQts/qwMv9iKnHSwjXKn7XvuOjjpyrUoO0oxEfZInuIYUzqpuUAYOma+m7Ij3e35R2seu+Ns9rGt+7MUJ3/tBZSiNwa0f/ayIOj1o1grniTyr9PC1QP4tGaiGbsbR1ndkearRZeeIKTWjJ52yHTgX7LB/AJZzYGJjdXY3kgfUH6bub5X43kMaY1XQJ3BSFw==
