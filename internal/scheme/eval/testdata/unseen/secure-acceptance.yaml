name: secure-acceptance
variables:
  secret: {secret: true}
steps:
  - {name: signed, value: "body | members | join_names(',')", as_sent: true, must_list: amount currency}
  - {name: canonical, value: "body | members | only_params(signed) | join_params('=', ',')"}
  - {name: signature, value: canonical | hmac_sha256(secret) | base64}
body:
  - {name: signed_field_names, value: "{signed}"}
  - {name: signature, value: "{signature}"}
tests:
  - name: Node's crypto
    variables: {secret: 'k'}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://pay.example/
      body: 'currency=USD&note=x&amount=1.00&signed_field_names=amount%2Csigned_field_names%2Ccurrency'
    want:
      body: 'currency=USD&note=x&amount=1.00&signed_field_names=amount%2Csigned_field_names%2Ccurrency&signature=jdJdTGgSUyJxenNFkxK6tbIAJGIHMke%2BgU0pJp4XM8k%3D'
