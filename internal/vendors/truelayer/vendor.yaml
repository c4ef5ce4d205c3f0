name: TrueLayer
schemes:
  truelayer: [access_token, key_id, private_key, key_password]
test: https://api.truelayer-sandbox.com
production: https://api.truelayer.com
credentials:
  access_token:
    label: Access token
    secret: true
    where: A token for the payments scope.
  key_id:
    label: Key id
  private_key:
    label: Private key
    made_up_key: p521
  key_password:
    label: Its password
