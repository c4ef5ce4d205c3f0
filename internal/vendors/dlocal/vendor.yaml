name: dLocal
schemes:
  dlocal: [login, trans_key, secret]
test: https://sandbox.dlocal.com
production: https://api.dlocal.com
credentials:
  login:
    label: X-Login
  trans_key:
    label: X-Trans-Key
  secret:
    label: Secret key
