// Sends payments and their follow-ons through Cybersource's SDK, and returns what
// its models made of the answers. With bench set, it only times the signing.
const sdk = require('cybersource-rest-client');
const path = require('node:path');

function configuration({ url, mode, variables, p12 }) {
  const config = {
    runEnvironment: new URL(url).host,
    intermediateHost: url,
    merchantID: variables.merchant_id,
    authenticationType: mode === 'cybersource' ? 'http_signature' : 'jwt',
    logConfiguration: { enableLog: false },
  };
  if (mode === 'shared-secret-mle') {
    require('node:fs').writeFileSync('sandbox.pem', variables.server_cert);
    Object.assign(config, { enableRequestMLEForOptionalApisGlobally: true, mleForRequestPublicCertPath: 'sandbox.pem' });
  }
  if (variables.secret) {
    return { ...config, jwtKeyType: 'SHARED_SECRET', merchantKeyId: variables.key_id, merchantsecretKey: variables.secret };
  }
  Object.assign(config, {
    keysDirectory: path.dirname(p12),
    keyFileName: path.basename(p12, '.p12'),
    keyAlias: variables.merchant_id,
    keyPass: 'made-up-p12',
  });
  if (mode !== 'cybersource-mle') {
    return config;
  }
  return {
    ...config,
    enableRequestMLEForOptionalApisGlobally: true,
    enableResponseMleGlobally: true,
    responseMlePrivateKeyFilePath: p12,
    responseMlePrivateKeyFilePassword: 'made-up-p12',
  };
}

function order(code, totalAmount) {
  return {
    clientReferenceInformation: { code },
    orderInformation: { amountDetails: { totalAmount, currency: 'USD' } },
  };
}

async function chain(config, { text, amount }) {
  const call = (Api, method, ...args) =>
    new Promise((resolve, reject) => {
      new Api(config, new sdk.ApiClient())[method](...args, (error, data, response) => {
        const why = response?.header?.['x-sigpost-diagnosis'] ?? JSON.stringify(error);
        return error ? reject(new Error(`${method}: ${error.message ?? ''} ${why}`)) : resolve(data);
      });
    });
  // The SDK signs an apostrophe in a query as it is, and then sends it as %27.
  const organizationId = text.replaceAll("'", '');
  const reports = await call(sdk.ReportDefinitionsApi, 'getResourceV2Info', { organizationId });
  const payment = await call(sdk.PaymentsApi, 'createPayment', order(text, amount));
  const found = await call(sdk.TransactionDetailsApi, 'getTransaction', payment.id);
  const capture = await call(sdk.CaptureApi, 'capturePayment', order(text, amount), payment.id);
  const refund = await call(sdk.RefundApi, 'refundCapture', order(text, '1.00'), capture.id);
  const voided = await call(sdk.VoidApi, 'voidRefund', { clientReferenceInformation: { code: text } }, refund.id);
  const second = await call(sdk.PaymentsApi, 'createPayment', order(text, amount));
  const reversal = await call(sdk.ReversalApi, 'authReversal', second.id, { clientReferenceInformation: { code: text } });
  return [
    reports.reportDefinitions[0].reportDefintionName,
    payment.status,
    payment.clientReferenceInformation.code,
    payment.orderInformation.amountDetails.authorizedAmount,
    String(found.id === payment.id),
    found.orderInformation.amountDetails.totalAmount,
    capture.status,
    capture.orderInformation.amountDetails.totalAmount,
    refund.refundAmountDetails.refundAmount,
    voided.status,
    voided.voidAmountDetails.voidAmount,
    reversal.status,
    reversal.reversalAmountDetails.reversedAmount,
  ];
}

// bench does what the SDK does for a payment before it opens a connection.
async function bench(config, { body, rounds }) {
  const encryption = require('cybersource-rest-client/src/authentication/util/MLEUtility');
  const client = new sdk.ApiClient();
  client.setConfiguration(config);
  const once = async () => {
    const sealed = await encryption.encryptRequestPayload(client.merchantConfig, JSON.parse(body));
    return client.callAuthenticationHeader('POST', '/pts/v2/payments', JSON.stringify(sealed), {}, true);
  };
  if (!(await once()).Authorization) {
    throw new Error('the SDK signed nothing');
  }
  const start = process.hrtime.bigint();
  for (let i = 0; i < rounds; i++) {
    await once();
  }
  return Number(process.hrtime.bigint() - start);
}

main(async (input) => {
  if (input.bench) {
    return bench(configuration(input.accounts[0]), input.bench);
  }
  const results = {};
  for (const account of input.accounts) {
    results[account.mode] = [];
    for (const payment of input.cases) {
      results[account.mode].push(await chain(configuration(account), payment));
    }
  }
  return results;
});
