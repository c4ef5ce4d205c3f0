order: 2
method: POST
url: "{{base_url}}/pay/{{id}}/refund"
variables: {id: unpaid}
form:
  - {name: a, value: "{{email}}"}
  - {name: amount, value: "{{amount}} {{word}}"}
  - {name: a, value: "x*y~z"}
