// Loaded before every script: a connection to anything but 127.0.0.1 is an error.
const net = require('node:net');

const connect = net.Socket.prototype.connect;
net.Socket.prototype.connect = function (...args) {
  const options = Array.isArray(args[0]) ? args[0][0] : args[0];
  if (options?.host !== '127.0.0.1') {
    throw new Error(`refusing to connect to ${options?.host}`);
  }
  return connect.apply(this, args);
};

// main reads JSON from standard input, and writes the result of work as JSON.
globalThis.main = (work) => {
  const input = JSON.parse(require('node:fs').readFileSync(0, 'utf8'));
  work(input).then(
    (output) => process.stdout.write(JSON.stringify(output), () => process.exit(0)),
    (error) => {
      console.error(error);
      process.exit(1);
    },
  );
};
