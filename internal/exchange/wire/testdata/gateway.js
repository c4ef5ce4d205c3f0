// Serves on loopback: only HTTP/2, or asking for a certificate by renegotiation as IIS does.
const fs = require("fs");
const http2 = require("http2");
const https = require("https");

require("tls").CLIENT_RENEG_LIMIT = Infinity;

const [way, folder] = process.argv.slice(2);
const identity = {
  key: fs.readFileSync(`${folder}/key.pem`),
  cert: fs.readFileSync(`${folder}/cert.pem`),
  ca: fs.readFileSync(`${folder}/client.pem`),
};

function askAndGreet(request, response) {
  request.resume().on("end", () => {
    request.socket.renegotiate({ requestCert: true, rejectUnauthorized: true }, (error) => {
      if (!error) response.end(`hello ${request.socket.getPeerCertificate().subject.CN}`);
    });
  });
}

const server = way === "http2"
  ? http2.createSecureServer(identity)
  : https.createServer({ ...identity, maxVersion: "TLSv1.2" }, askAndGreet);
server.on("clientError", (_, socket) => socket.destroy());
server.listen(0, "127.0.0.1", () => console.log(server.address().port));
