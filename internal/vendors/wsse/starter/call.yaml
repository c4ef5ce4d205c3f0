name: First request
description: Put the path and the operation of your service here. The scheme adds the security header.
method: POST
url: "{{base_url}}/service"
headers:
  - {name: Content-Type, value: "text/xml; charset=utf-8"}
body: |-
  <soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/">
    <soap:Header></soap:Header>
    <soap:Body>
      <Ping/>
    </soap:Body>
  </soap:Envelope>
expect:
  - {status: 200}
