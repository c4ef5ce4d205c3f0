version: 1
id: added-tls
name: TLS settings
environments:
  old:
    tls: {legacy: true, max_version: "1.2"}
