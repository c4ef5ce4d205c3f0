name: American Express
schemes:
  amex: [key_id, secret]
test: https://api.qa.americanexpress.com
production: https://api.americanexpress.com
caveat: >-
  The body is only an outline. American Express also asks for a client certificate,
  which goes under tls in the environment.
credentials:
  key_id:
    label: Client id
  secret:
    label: Client secret
