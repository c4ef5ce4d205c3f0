method: PUT
url: /file
body_file: files/body.txt
