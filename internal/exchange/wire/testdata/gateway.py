"""Serves HTTPS on loopback: plainly, with one cipher suite, or asking late for a certificate."""
import socket
import ssl
import sys

way, folder = sys.argv[1:]
context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
context.load_cert_chain(f"{folder}/cert.pem", f"{folder}/key.pem")
if way == "late":
    context.load_verify_locations(f"{folder}/client.pem")
    context.verify_mode = ssl.CERT_REQUIRED
    context.post_handshake_auth = True
elif way != "plain":
    context.maximum_version = ssl.TLSVersion.TLSv1_2
    context.set_ciphers(way)

listener = socket.create_server(("127.0.0.1", 0))
print(listener.getsockname()[1], flush=True)
while True:
    try:
        with context.wrap_socket(listener.accept()[0], server_side=True) as connection:
            connection.recv(65536)
            if way == "late" and connection.version() == "TLSv1.3":
                connection.verify_client_post_handshake()
            connection.sendall(b"HTTP/1.1 200 OK\r\nContent-Length: 0\r\nConnection: close\r\n\r\n")
    except OSError:
        pass
