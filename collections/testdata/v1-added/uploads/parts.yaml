name: Parts
method: POST
url: https://pay.example/files
multipart:
  - {name: evidence, file: files/a.pdf, filename: Receipt 1.pdf}
  - {name: note, file: files/note.txt, as_text: true}
