name: signed-then-encrypted
about: The body is a JWE of a JWS.
variables:
  private_key: {key: private}
  server_cert: {key: public}
steps:
  - {name: jws_header, json: [{label: alg, text: PS256}]}
  - {name: canonical, text: "{jws_header | base64url}.{plain_body | base64url}"}
  - {name: signature, value: canonical | rsa_pss_sha256(private_key) | base64url}
wrap: "{canonical}.{signature}"
encrypt: {key: server_cert, alg: RSA-OAEP, enc: A128CBC-HS256}
tests:
  - name: the jose library
    variables: {private_key: 'sample client', server_cert: 'sample server'}
    time: 2024-01-02T03:04:05Z
    request:
      method: POST
      url: https://pay.example/
      body: 'eyJhbGciOiJSU0EtT0FFUCIsImVuYyI6IkExMjhDQkMtSFMyNTYifQ.rF71SIStmjmPgF10Wi8Fq1oO5DO_B7oZaUS-mCSUflE6gU-2WhYg1C2Y5LttSJ2H-y_oBCnVmmEBRgum2uOOKtD9fubR0QHNJ3co47Cxw0ibDKq4pHGFPFZlQ2xrc12DYVGaH96kPOFxI0f2YIG-Z-MWl0TyYa7tM_77hlUlQSKs0Sm4wcQZ4AqeutqIGaPm9ZgxGyu5X62iPFPeVSGoLU9LlqGIOp5DtsWp0_Q7UUe6ybKWNBTvJOT1okxG2KaMmkTk0fGu9uUqCtiKYrtaLRAVfyYe3meOE9I2KqomlhjjSYUHgNrvYHndG-3REPEKofPgKo3YrojWLGmIUM_k-w.rKBSHxFGooe4F0MGsDMTZw.VORCg4cVXhEBPA3GLjzc91mBWKouKtUe5bz3jIYr4XYyRytRxk192Fg3R5yZxJzJRZa0MlS4JFsNJyitkbojl29AO1lerHuXp1m5ECW5oWljgO7RetQZ7-DvaAqp5b2JClnrKvnfiPdAFQRqBx6LcPodlMIa6SbM6csq0GfBhASGLdYRJfMjA1MsAn67PjjlQtzOlk9U8gtarfTGFDRx4YJZlyUw1CY-RWB8abJHdJuJfII0OH9rKd36laCbt_WzW8lnD16h6cq6UCQi4HrMFBGHOxyz3JykaR7iHwu4khYrdZ8FRpEoB_0_D_2CJ5l3m7Nd7lIOMgUa02i2Av31DdHXlmknvGNYHDJmemUmuo3Ov_5eMdxouEVekMmCkkn0QuKAdsWx-mPCJ0yOgsNxRfKzxkrxTxtJUrCimGE6mdS8VjHTIWClSOTqbMjvBkGLqZlWJE5EERmIRnc7le8UtTJrcwv9a-syfaY_rcnKBdBA7hdNctcDbbVcvtGpu8a0mdj8a20hRg5inP5dK2g2Og.GnhwSGNGMRsaqYtR80ScSQ'
    want:
      valid: true
      opened: '{"amount":"10.00"}'
