name: trustly
title: Trustly
vendor: Trustly
about: RSA-SHA1 of the method, the UUID and the sorted data of a JSON-RPC call.
checked: sdk
checked_against: >-
  Trustly's PHP client. Its JavaScript client sorts some names otherwise, and the two write booleans
  differently. The steps for notifications and responses were not run against either.
nonce: uuid

variables:
  private_key: {key: private, about: The merchant's RSA key}
  public_key: {key: public, optional: true, about: "Trustly's public key, which verifies notifications and responses"}

steps:
  - name: canonical
    about: The data is each name, sorted, followed by its value, at every level and with nothing between.
    parts:
      - method: body | field('method')
      - uuid: body | field('params.UUID')
      - data: body | raw_field('params.Data') | sort_json | join_json('', '')
  - name: signature
    about: The hash is SHA-1.
    value: canonical | rsa_sha1(private_key) | base64

body:
  - {name: params.UUID, value: "{nonce}"}
  - {name: params.Signature, value: "{signature}"}

rules:
  - when: body | matches(':\\s*(true|false)\\s*[,}}]')
    warn: Trustly's own clients disagree on how true and false are signed; send "1" or "0" as text.

callback:
  steps:
    - name: canonical
      about: As in a request, but the names are in lower case.
      parts:
        - method: body | field('method')
        - uuid: body | field('params.uuid')
        - data: body | raw_field('params.data') | sort_json | join_json('', '')
    - {name: signature, about: Trustly signs with its own key., value: canonical | rsa_sha1(public_key) | base64}
  body:
    - {name: params.uuid, value: "{nonce}"}
    - {name: params.signature, value: "{signature}"}

response:
  steps:
    - name: canonical
      about: As in a request, but under result.
      parts:
        - method: body | field('result.method')
        - uuid: body | field('result.uuid')
        - data: body | raw_field('result.data') | sort_json | join_json('', '')
    - {name: signature, about: Trustly signs with its own key., value: canonical | rsa_sha1(public_key) | base64}
  body:
    - {name: result.signature, value: "{signature}"}

tests:
  - name: nested object
    variables: {private_key: sample client}
    time: 2024-01-02T03:04:05Z
    nonce: "258a2184-2842-b485-25ca-293525152425"
    request:
      method: POST
      url: https://test.trustly.com/api/1
      headers: {Content-Type: application/json}
      body: '{"method":"Deposit","params":{"UUID":"258a2184-2842-b485-25ca-293525152425","Data":{"Username":"merchant_username","Password":"merchant_password","EndUserID":"12345","MessageID":"m1","Attributes":{"Locale":"sv_SE","Firstname":"Åsa","Currency":"SEK","Amount":"10.00"}}},"version":"1.1"}'
    want:
      canonical: Deposit258a2184-2842-b485-25ca-293525152425AttributesAmount10.00CurrencySEKFirstnameÅsaLocalesv_SEEndUserID12345MessageIDm1Passwordmerchant_passwordUsernamemerchant_username
      steps:
        signature: chsOw3VfRjWhmbk8ANsgVbx16rowxwM5GiJRr+A/tvnD5Zs7MBRo2nETFxEHfrskGKoKqEWC9OJ7ccxjPo78EngwabgVNk0di8mOArK0ZHWY/zNwLFYjsadVdFw3Vg5iChRif4GAqXdYGy4I149jtujd+r1CHfDEeTzm1tYsUNKAokw37gCd3KYyBazNvd0Y7c+9rs5XG6CpsF6wlqCkShdiHJLe7goZgeaHnU14BsHxQuwhFWtRa4KvUhh1mG/Et6OvR7EpidcMFidhM7wfsdk2/ViRehOqz4lf0RtBZLU3LiLMCQlFqVKINEwV+ng4w+VB0ZywNrkmYQLe9H2MGg==
