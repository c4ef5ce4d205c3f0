name: alipay-rsa2
title: Alipay RSA2
vendor: Alipay
about: RSA-SHA256 of the sorted parameters of the query and the form, as gateway.do takes them.
checked: sdk
checked_against: Alipay's Node SDK, alipay-sdk 4.14.0

variables:
  app_id: {about: The application's id}
  private_key: {key: private, about: The application's private key}
  public_key: {key: public, optional: true, about: "Alipay's public key, which verifies notifications and responses"}

options:
  sign_type:
    about: Whether a notification's sign_type is signed; the SDK tries both
    values: [left-out, signed]
    accept_any: true

steps:
  - name: parameters
    about: Those of the query and of the form, except sign. The SDK keeps empty ones.
    text: "{query}&{body}"
    then: without_params('sign') | members | sort_params
  - name: canonical
    about: Names and values are decoded, and are not encoded again.
    value: parameters | join_params('=', '&')
  - name: signature
    about: RSA with PKCS#1 v1.5 padding.
    value: canonical | rsa_sha256(private_key) | base64

# That the gateway wants its time in +08:00 is not confirmed.
query:
  - {name: app_id, value: "{app_id}", when: not body | param('app_id')}
  - {name: charset, default: utf-8, when: not body | param('charset')}
  - {name: version, default: "1.0", when: not body | param('version')}
  - {name: sign_type, value: RSA2, when: not body | param('sign_type')}
  - {name: timestamp, default: "{now | zone('+08:00') | format('%Y-%m-%d %H:%M:%S')}", when: not body | param('timestamp')}
  - {name: sign, value: "{signature}"}

callback:
  body_format: form
  steps:
    - name: canonical
      about: The form's members except sign, sorted and decoded.
      value: body | members | without_params(if(sign_type | is('signed'), 'sign', 'sign_type')) | sort_params
      then: join_params('=', '&')
    - name: signature
      about: Alipay signs with its own key.
      value: canonical | rsa_sha256(public_key) | base64
  body:
    - {name: sign_type, value: RSA2}
    - {name: sign, value: "{signature}"}

response:
  steps:
    - name: canonical
      about: The member that holds the answer, exactly as it is written.
      value: body | raw_field('*_response')
    - name: signature
      about: Alipay signs with its own key.
      value: canonical | rsa_sha256(public_key) | base64
  body:
    - {name: sign, value: "{signature}"}

reply: {status: 200, body: success}

tests:
  - name: "gateway.do; common parameters in the query, biz_content in the form"
    variables: {app_id: "2021000000000000", private_key: sample client}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://openapi.alipay.com/gateway.do?method=alipay.trade.precreate&app_id=2021000000000000&charset=utf-8&version=1.0&sign_type=RSA2&timestamp=2024-01-02+03%3A04%3A05
      headers: {Content-Type: application/x-www-form-urlencoded}
      body: "biz_content=%7B%22out_trade_no%22%3A%22T1%22%2C%22subject%22%3A%22%E6%B5%8B%E8%AF%95+a%26b%3Dc%2Bd%22%2C%22total_amount%22%3A%220.01%22%7D"
    want:
      canonical: 'app_id=2021000000000000&biz_content={"out_trade_no":"T1","subject":"测试 a&b=c+d","total_amount":"0.01"}&charset=utf-8&method=alipay.trade.precreate&sign_type=RSA2&timestamp=2024-01-02 03:04:05&version=1.0'
      steps:
        signature: OmsvdJURpclVCgvHE9mVROfzHZF9wA0otvCKWtG6VHsvAngxOXxJdcezIMXrpuR5CqCi4JxBSmLMh1kS0H4jOHmGU4TqjhWkGVSbIX00F3E9h7lxU6UCWFw1mFh98qhC6s0ohvRBkDdRvTj16pybAGv8k6olpNY6ZkTfrIA30Ub0j9aWYT9B3Bl+S6vwxqyhB4MmVIpoyxULEKl5wwsWDzk5JwWvmiDZDc3VUbRMq3sp7QJzr8ZcsSn7KgSNjeiYmWH99Cglxr1sobMmHCtxlRIEWC2pLAE7Oo9XfowvFp2Ynq/4J/+MxkTWtWQCON2Muu9vSXvcJD8mDgbHgCWAiQ==
  - name: "notification; sign_type not signed"
    side: callback
    variables: {public_key: sample server}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://shop.example/hook
      headers: {Content-Type: application/x-www-form-urlencoded}
      body: "app_id=2021000000000000&out_trade_no=T1&subject=%E6%B5%8B%E8%AF%95+1&trade_status=TRADE_SUCCESS&sign_type=RSA2&sign=cGMsb2g%2F8UTuGHMIKwJ%2BVWpkovp2L4GsoLHJNl7K%2FgD14pj%2BH2slT3Cr9D3%2FYRt%2B1jDxPANxQpMNoTHC%2Bb0LUZjZEfOD6%2FRqFuIPf%2Bog7WQ%2FwFz94q0pgnwdl3Lo8XB0DQnCGdTv4vFcv%2Fi5j9MOVBct%2F%2BQxgK01Mo0KiToJKs8mdNVhU2rNTwzRhpo99fh9rCa9fU5GxbPB3sbFDy8dWfjVcNwY5bH%2FPVaejc6bkvKkkYv%2FdrJDImv5d6HKKUMslgqSVFubnII8FQQd%2BBDXKOAAWyOMFwz3WPHCbI4xyCKwFUcAbZ6t25MpI7vRCzpuc7EbCalrQvsEiLknKVLqrg%3D%3D"
    want:
      valid: true
  - name: a response that the SDK accepts
    side: response
    variables: {public_key: sample server}
    request:
      method: POST
      url: https://openapi.alipay.com/gateway.do
      body: '{"alipay_trade_query_response":{"code":"10000","msg":"测 \/x"},"sign":"Zh+U4aUxlnhcTxp9jjgG82Gbpt13i6XVwaRBdNCEq7lCoXVBQxptLX3In7C6XQlzjjxjbkB37tlnvQUTbScGL3ad8U8AJjSOspMrG7SiIPb/kB1cyG/Z3SK7GnHPbocgkCj0IZ1tUP0l8ol22pjVpT9FmXJ+jHSt+eWiqJnxI+uZe0TBNjKTscbte2Km8wl2NYX1Bwm82HHmEoKomSbJvAwhUK18joNT1CTY7Cwk5jLmwmnd+uvWRJQteuQ7nzWUmkeLa0hEFvKpSQzUZ/kD4lhS5X7mh+BVYiGRLpITfuHULMyAAHGOmtvfgzk8Xg3z1GzG9eqk1U4wIhdP+L3jjw=="}'
    want:
      valid: true
