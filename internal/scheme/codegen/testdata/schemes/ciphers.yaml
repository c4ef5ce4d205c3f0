# CBC, and what is read from a certificate.
name: ciphers
variables:
  secret: {secret: true}
  private_key: {key: private}
steps:
  - {name: key, value: secret | sha256}
  - {name: iv, value: secret | md5}
  - {name: sealed, value: "body | aes_cbc(key, iv)"}
  - name: canonical
    join: "|"
    parts:
      - aes: sealed | base64
      - back: "sealed | from_aes_cbc(key, iv) | hex"
      - short key: "iv | aes_cbc(iv, '', 'none') | hex"
      - des: "body | des3_cbc(key | first(24), iv | first(8)) | hex"
      - name: private_key | cert_subject('CN')
      - serial: private_key | cert_serial | base64
      - certificate: private_key | cert_der | sha1 | hex
      - public: private_key | public_der | sha1 | hex
  - {name: signature, value: canonical | hmac_sha256(secret) | hex}
headers:
  - {name: X-Canonical, default: "{canonical | url_encode}"}
  - {name: X-Signature, value: "{signature}"}
tests:
  - variables: {secret: s, private_key: sample client}
    request: {method: POST, url: "https://api.test/", body: "Zoë pays"}
    want: {url: "https://api.test/"}
