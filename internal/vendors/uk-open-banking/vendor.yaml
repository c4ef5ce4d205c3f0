name: UK Open Banking
schemes:
  uk-open-banking: [access_token, key_id, issuer, private_key, key_password]
caveat: >-
  Each bank has its own host, so you will be asked for it. A bank also asks for a
  client certificate, which goes under tls in the environment.
credentials:
  access_token:
    label: Access token
    secret: true
    where: From your bank's token endpoint, for the payments scope.
  key_id:
    label: Key id
  issuer:
    label: Issuer
  private_key:
    label: Private key
  key_password:
    label: Its password
