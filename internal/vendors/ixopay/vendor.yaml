name: IXOPAY
summary: an API user and a connector
schemes:
  ixopay: [username, password, connector, secret]
test: https://sandbox.ixopay.com
production: https://gateway.ixopay.com
caveat: >-
  IXOPAY takes the card on its own page, so a refund, capture or void works once you
  have paid at the redirectUrl. A test connector allows five transactions a minute.
variables:
  currency: EUR
  callback_url: https://example.com/callbacks/ixopay
credentials:
  username:
    label: API user
    where: The API user of your merchant. IXOPAY's sandbox has its own, apart from production.
    pattern: "[^:]+"
    shape: Basic authentication cannot carry a colon in the user's name.
    made_up: demo-user
  password:
    label: Password
    where: That API user's password.
    made_up: ixopay-demo-password
    demo_secret: ixopay_password
  connector:
    label: API key
    where: Under Merchants › Connectors, in the connector's base data. It becomes part of each URL.
    pattern: \S+
    shape: A connector's API key has no spaces.
    made_up: demo-connector
  secret:
    label: Shared secret
    where: In the connector's base data, below the API key.
    made_up: ixopay-demo-secret
    demo_secret: ixopay_secret
