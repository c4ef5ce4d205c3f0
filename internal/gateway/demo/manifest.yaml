# A collection is a directory of YAML files, made to be kept in git.
# This one talks to sigpost's sandbox, a simulation: no money moves.
version: 1
id: "{{id}}"
name: Demo payments

# Names only. The values are stored for each environment, outside these files.
secrets:
{{secrets}}
variables:
  currency: AUD
  test_card: "4111111111111111"
  callback_url: {{inbox}}/callbacks/ixopay
  # The sandbox's own keys, which are public. A real key belongs among the secrets.
  demo_p12_password: {{p12_password}}
  demo_p12: {{p12}}
  sandbox_certificate: {{certificate}}

environments:
  sandbox:
    variables:
      base_url: {{sandbox}}
  # The composer asks before it changes anything in production.
  # To be safe, this one is the sandbox too, with a tp_live_ key.
  live:
    production: true
    variables:
      base_url: {{sandbox}}
