name: One line
method: POST
url: https://pay.example/payments
body_file: files/pay.json
strip_line_breaks: true
