name: Authorise
method: POST
url: https://pay.example/orders/{{order}}
variables:
  order: "{{$random 12 0-9}}"
capture:
  order: {sent: true}
expect:
  - {json: $.items, type: array}
  - {json: $.id, length: 26}
