name: wsse-usernametoken
title: WS-Security UsernameToken
vendor: Standards
about: A password digest in the SOAP header. It proves the password, and covers nothing of the message.
checked: sdk
checked_against: soap 1.14.0 for Node, a community library
# Any 24 letters and digits are the Base64 of 18 bytes.
nonce: alnum(24)

variables:
  username: {about: The user's name}
  secret: {secret: true, about: The password}

steps:
  - name: created
    about: The same text is hashed and sent.
    value: now | iso8601
  - name: canonical
    about: The nonce's bytes, not its Base64. It is no HMAC, so the text itself is secret.
    parts:
      - nonce: nonce | from_base64
      - created: created
      - password: secret
  - name: signature
    about: The binary hash is Base64-encoded.
    value: canonical | sha1 | base64

body:
  - name: Envelope
    markup: <soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/"><soap:Body/></soap:Envelope>
  - name: Envelope.Header.Security
    markup: >-
      <wsse:Security
      xmlns:wsse="http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd"
      xmlns:wsu="http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd"/>
  - name: Envelope.Header.Security.UsernameToken
    markup: >-
      <wsse:UsernameToken
      xmlns:wsu="http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd"
      wsu:Id="SecurityToken-{created}"><wsse:Username/><wsse:Password
      Type="http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-username-token-profile-1.0#PasswordDigest"/><wsse:Nonce
      EncodingType="http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-soap-message-security-1.0#Base64Binary"/><wsu:Created/></wsse:UsernameToken>
  - {name: Envelope.Header.Security.UsernameToken.Username, value: "{username}"}
  - {name: Envelope.Header.Security.UsernameToken.Nonce, value: "{nonce}"}
  - {name: Envelope.Header.Security.UsernameToken.Created, value: "{created}"}
  - {name: Envelope.Header.Security.UsernameToken.Password, value: "{signature}"}

tests:
  - name: PasswordDigest
    variables: {username: demo-user, secret: demo-pass}
    time: 2024-01-02T03:04:05Z
    nonce: FrYP66sOtoYFX33Lsy57wg==
    request:
      method: POST
      url: https://soap.example/
    want:
      steps: {signature: Od7uOpf9LQ7Z+TjRdmWM8fcoNrE=}
