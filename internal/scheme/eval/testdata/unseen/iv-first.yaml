name: iv-first
about: It only encrypts, and the IV goes in front of the ciphertext.
nonce: alnum(12)
variables:
  secret: {secret: true}
wrap:
  - {name: data, value: "{'{nonce}{plain_body | aes_gcm(secret | from_hex, nonce)}' | base64}"}
tests:
  - name: Node's crypto
    variables: {secret: '00112233445566778899aabbccddeeff'}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://pay.example/
      body: '{"data":"WInjuKeL83Lyj0uhIHe78zopX90aLX4p5U9q50oI3L9jDircXGRp"}'
    want:
      opened: '{"pan":"x"}'
