// Sends requests of each method through Worldline's SDK, and returns their statuses.
const sdk = require('onlinepayments-sdk-nodejs');

main(async ({ url, variables, cases }) => {
  const { hostname, port } = new URL(url);
  const client = sdk.init({
    host: hostname,
    port: Number(port),
    scheme: 'http',
    integrator: 'sigpost tests',
    apiKeyId: variables.key_id,
    secretApiKey: variables.secret,
  });
  const statuses = [];
  for (const { text, amount } of cases) {
    const order = {
      amountOfMoney: { amount: Math.round(amount * 100), currencyCode: 'EUR' },
      references: { merchantReference: text },
    };
    const locale = encodeURIComponent(text); // the SDK leaves that to its caller
    const connected = await client.services.testConnection('shop');
    const answers = [
      connected,
      await client.payments.createPayment('shop', { order }, { idempotence: { key: amount } }),
      await client.products.getPaymentProducts('shop', { countryCode: 'NL', currencyCode: 'EUR', locale }),
      await client.tokens.deleteToken('shop', 'token-1'),
    ];
    statuses.push([connected.body.result, ...answers.map((answer) => String(answer.status))]);
  }
  return statuses;
});
