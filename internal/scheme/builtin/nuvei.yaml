name: nuvei
title: Nuvei checksum
vendor: Nuvei
about: A hash of some members of the body with the secret last. The ids and the time are filled in for you.
checked: sdk
checked_against: Nuvei's older Node SDK, safecharge 1.0.1. The time zone is not confirmed.
nonce: uuid

variables:
  merchant_id: {about: The merchantId}
  site_id: {about: The merchantSiteId}
  secret: {secret: true, about: The merchant's secret key}

options:
  members: {about: "For another operation: the members between clientRequestId and timeStamp, joined by commas"}
  hash: {about: As set up for the site, values: [sha256, md5]}

steps:
  - name: signed_members
    about: Each operation has its own list.
    cases:
      - {when: members, value: members}
      - {when: "path | ends_with('/getSessionToken.do', '/getSessionToken')", text: ""}
      - when: path | contains('/settleTransaction')
        text: >-
          clientUniqueId, amount, currency, relatedTransactionId, authCode, descriptorMerchantName,
          descriptorMerchantPhone, comment, urlDetails.notificationUrl
      - when: path | contains('/refundTransaction', '/voidTransaction')
        text: clientUniqueId, amount, currency, relatedTransactionId, authCode, comment, urlDetails.notificationUrl
      - text: amount, currency
  - name: values
    about: A missing member is empty.
    for_each: signed_members
    split: ","
    value: body | field(item)
  - name: canonical
    about: The values with nothing between them. It is no HMAC, so the text itself is secret.
    parts:
      - merchantId: body | field('merchantId')
      - merchantSiteId: body | field('merchantSiteId')
      - clientRequestId: body | field('clientRequestId')
      - values: values
      - timeStamp: body | field('timeStamp')
      - secret: secret
  - name: signature
    about: A plain hash, in lower-case hex.
    cases:
      - {when: hash | is('md5'), value: canonical | md5}
      - value: canonical | sha256
    then: hex

body:
  - {name: merchantId, value: "{merchant_id}"}
  - {name: merchantSiteId, value: "{site_id}"}
  - {name: clientRequestId, value: "{nonce}", optional: true}
  - {name: timeStamp, value: "{now | format('%Y%m%d%H%M%S')}"}
  - {name: checksum, value: "{signature}"}

tests:
  - name: getSessionToken
    variables: {merchant_id: "1234567890", site_id: "123456", secret: demo-secret}
    time: 2024-01-02T03:04:05Z
    nonce: "968b8080-a91b-11ee-91bc-053ad91f8b24"
    request:
      method: POST
      url: https://ppp-test.safecharge.com/ppp/api/v1/getSessionToken.do
      headers: {Content-Type: application/json}
      body: '{"merchantId":"1234567890","merchantSiteId":"123456","clientRequestId":"968b8080-a91b-11ee-91bc-053ad91f8b24","timeStamp":"20240102030405"}'
    want:
      canonical: "1234567890123456968b8080-a91b-11ee-91bc-053ad91f8b2420240102030405demo-secret"
      steps: {signature: "1e692c3fdcc10550295eacc4c2167cfcf1dea86d42555a3abbae9827d3216e2b"}
