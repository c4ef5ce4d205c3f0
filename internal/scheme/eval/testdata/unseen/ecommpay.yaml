name: ecommpay
variables:
  secret: {secret: true}
steps:
  - name: canonical
    for_each: body | flat_members(':') | sort_params_by('name, natural')
    join: ";"
    cases:
      - {when: item_value | is('true'), text: "{item}:1"}
      - {when: item_value | is('false'), text: "{item}:0"}
      - text: "{item}:{item_value}"
  - {name: signature, value: canonical | hmac_sha512(secret) | base64}
body:
  - {name: general.signature, value: "{signature}"}
tests:
  - name: the vendor's Node SDK
    variables: {secret: 'secret'}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://pay.example/
      body: "{\n \"general\": {\n  \"project_id\": 3254,\n  \"payment_id\": \"id_1\"\n },\n \"customer\": {\n  \"id\": \"585741\",\n  \"ok\": true,\n  \"name\": \"Zoë\"\n },\n \"receipt_data\": {\n  \"positions\": [\n   {\n    \"quantity\": \"10\",\n    \"amount\": 108\n   },\n   {\n    \"quantity\": \"1\",\n    \"amount\": 5\n   }\n  ]\n }\n}"
    want:
      steps: {signature: '2nryR7KHJ2DEMv+cGUenlNtr9UQd2biYxValqlTyQQvQAPJ/qfvKhdlwLjr1oj1sYzLcwr/YvQwD+jnYDFSNlA=='}
