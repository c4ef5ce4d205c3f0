order: 2
method: PUT
url: "{{base_url}}/last"
body: "<a>{{who}}</a>"
