# Each signature function, AES-GCM, and a deadline.
name: keys
variables:
  private_key: {key: private}
  public_key: {key: public, optional: true}
options:
  with: {}
steps:
  - {name: key, value: path | sha256}
  - name: sealed
    when: with | is('gcm')
    value: "body | aes_gcm(key, key | first(12), method) | from_aes_gcm(key, key | first(12), method) | aes_gcm(key, key | last(12)) | hex"
  - {name: canonical, text: "{now | add('1m') | deadline | unix}.{sealed}.{body}"}
  - name: signature
    cases:
      - {when: with | is('rsa384'), value: canonical | rsa_sha384(private_key)}
      - {when: with | is('pss256'), value: "canonical | rsa_pss_sha256(private_key, 20)"}
      - {when: with | is('pss384'), value: canonical | rsa_pss_sha384(private_key)}
      - {when: with | is('der256'), value: canonical | ecdsa_sha256(private_key)}
      - {when: with | is('der384'), value: canonical | ecdsa_sha384(private_key)}
      - {when: with | is('der512'), value: canonical | ecdsa_sha512(private_key)}
      - {when: with | is('pair384'), value: canonical | ecdsa_rs_sha384(private_key)}
      - value: canonical | rsa_sha512(private_key)
    then: hex
headers:
  - {name: X-Signature, value: "{now | add('1m') | deadline | unix}/{signature}"}
tests:
  - options: {with: gcm}
    variables: {private_key: sample client}
    time: 2024-01-02T03:04:05Z
    request: {method: POST, url: "https://api.test/", body: "Zoë pays"}
    want: {url: "https://api.test/"}
  - options: {with: rsa384}
    variables: {private_key: sample client}
    time: 2024-01-02T03:04:05Z
    request: {method: POST, url: "https://api.test/", body: "Zoë pays"}
    want: {url: "https://api.test/"}
  - options: {with: pss384}
    variables: {private_key: sample client}
    time: 2024-01-02T03:04:05Z
    request: {method: POST, url: "https://api.test/", body: "Zoë pays"}
    want: {url: "https://api.test/"}
  - options: {with: der256}
    variables: {private_key: sample p256}
    time: 2024-01-02T03:04:05Z
    request: {method: POST, url: "https://api.test/", body: "Zoë pays"}
    want: {url: "https://api.test/"}
  - options: {with: der384}
    variables: {private_key: sample p521}
    time: 2024-01-02T03:04:05Z
    request: {method: POST, url: "https://api.test/", body: "Zoë pays"}
    want: {url: "https://api.test/"}
  - options: {with: der512}
    variables: {private_key: sample p521}
    time: 2024-01-02T03:04:05Z
    request: {method: POST, url: "https://api.test/", body: "Zoë pays"}
    want: {url: "https://api.test/"}
  - options: {with: pair384}
    variables: {private_key: sample p521}
    time: 2024-01-02T03:04:05Z
    request: {method: POST, url: "https://api.test/", body: "Zoë pays"}
    want: {url: "https://api.test/"}
  - options: {with: pss256}
    variables: {private_key: sample client}
    time: 2024-01-02T03:04:05Z
    request: {method: POST, url: "https://api.test/", body: "Zoë pays"}
    want: {url: "https://api.test/"}
