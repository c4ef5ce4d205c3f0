name: wechatpay-v2
nonce: alnum(32)
variables:
  secret: {secret: true}
steps:
  - {name: pairs, value: "body | members | without_empty_params | sort_params | join_params('=', '&')"}
  - {name: canonical, text: "{pairs}&key={secret}"}
  - {name: signature, value: canonical | md5 | hex | upper}
body:
  - {name: xml.nonce_str, value: "{nonce}"}
  - {name: xml.sign, value: "{signature}"}
tests:
  - name: Node's crypto
    variables: {secret: 'k'}
    time: 2024-01-02T03:04:05Z
    nonce: 'n1'
    request:
      method: POST
      url: https://pay.example/
      body: "<xml>\n  <mch_id>100</mch_id>\n  <appid>wx1</appid>\n  <attach/>\n  <body><![CDATA[a&b 测]]></body>\n</xml>"
    want:
      body: "<xml>\n  <mch_id>100</mch_id>\n  <appid>wx1</appid>\n  <attach/>\n  <body><![CDATA[a&b 测]]></body>\n  <nonce_str>n1</nonce_str>\n  <sign>5B7E3B14A0628B0D95BC0E54E6D43F1B</sign>\n</xml>"
