name: oauth1
variables:
  consumer_key: {}
  token: {}
  secret: {secret: true}
  token_secret: {secret: true}
steps:
  - name: parameters
    text: >-
      {query}&{body}&oauth_consumer_key={consumer_key | url_encode}&oauth_nonce={nonce}&oauth_signature_method=HMAC-SHA1&oauth_timestamp={now | unix}&oauth_token={token | url_encode}&oauth_version=1.0
    then: encode_params | sort_params_by('name', 'value')
  - {name: canonical, text: "{method}&{'{protocol}://{host}{path}' | url_encode}&{parameters | url_encode}"}
  - {name: signature, value: "canonical | hmac_sha1('{secret | url_encode}&{token_secret | url_encode}') | base64"}
headers:
  - name: Authorization
    prefix: "OAuth "
    join: ", "
    fields:
      - oauth_consumer_key="{consumer_key | url_encode}"
      - oauth_nonce="{nonce}"
      - oauth_signature="{signature | url_encode}"
      - oauth_signature_method="HMAC-SHA1"
      - oauth_timestamp="{now | unix}"
      - oauth_token="{token | url_encode}"
      - oauth_version="1.0"
tests:
  - name: the oauth-1.0a library
    variables: {consumer_key: 'ck', secret: 'c s&', token: 'tk', token_secret: 'ts'}
    time: 2024-01-02T03:04:05Z
    nonce: 'n1'
    request:
      method: POST
      url: https://pay.example/r?b5=%3D%253D&a3=a&c=%40
      headers: {Content-Type: 'application/x-www-form-urlencoded'}
      body: 'c2=&a2=r+b*%C3%A9'
    want:
      headers: {Authorization: 'OAuth oauth_consumer_key="ck", oauth_nonce="n1", oauth_signature="chKj8EpP9qzG6sCGKsKtLZq03I0%3D", oauth_signature_method="HMAC-SHA1", oauth_timestamp="1704164645", oauth_token="tk", oauth_version="1.0"'}
