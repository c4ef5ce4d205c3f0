method: POST
url: /upload
signing: none
auth: none
multipart:
  - {name: note, value: hello, disabled: true}
  - {name: file, file: files/body.txt, content_type: text/plain}
