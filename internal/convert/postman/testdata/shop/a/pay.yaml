order: 1
method: POST
url: "{{base_url}}/pay?typed=a+b&flag"
query:
  - {name: e mail, value: "a+b@x.com & 5% %2F"}
  - {name: from, value: "<{{email}}>"}
  - {name: off, value: "1", disabled: true}
variables: {who: request, id: unpaid}
body: '{"label": "{{label}}", "amount": 10.00, "year": "{{$braces}}none}}"}'
capture:
  id: {json: $.id}
  amount: {json: amount}
  word: {regex: '"note":"(\w+)'}
expect:
  - {status: "2xx, 404"}
  - {json: $.amount, equals: "10.00"}
  - {json: $.amount, equals: "10"}
  - {json: $.id, equals: "12345678901234567891"}
  - {json: $.id, equals: "12345678901234567892", not: true}
  - {json: $.items, equals: '[1.50, "x"]'}
  - {json: $.items, count: 2}
  - {json: $.note, length: 8}
  - {json: "$['items'][0]", type: number}
  - {json: $.none, exists: false}
  - {json: $.note, contains: "{{who}}", not: true}
  - {header: X-Kind, matches: ^pay}
