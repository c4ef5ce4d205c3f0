// For one scheme, signs each case with its library, and has the library read each of
// sigpost's messages. read returns the plain body, and throws if it refuses.
const assert = require('node:assert');
const crypto = require('node:crypto');

const block = (pem, kind) => pem.match(new RegExp(`-----BEGIN ${kind}-----[^-]+-----END ${kind}-----`))[0];
const privatePEM = (pem) => block(pem, 'PRIVATE KEY');
const privateKey = (pem) => crypto.createPrivateKey(privatePEM(pem));
const publicKey = (pem) => crypto.createPublicKey(privateKey(pem));
const withHeaders = (m, headers) => ({ ...m, headers: { ...m.headers, ...headers } });
const header = (m, name) => Object.entries(m.headers).find(([key]) => key.toLowerCase() === name)?.[1];
const text = (bytes) => Buffer.from(bytes).toString();
const jose = () => require('jose');

const libraries = {
  'mastercard-oauth1': ({ consumer_key, private_key }) => {
    const OAuth = require('mastercard-oauth1-signer');
    const { getNonce, getTimestamp } = OAuth;
    const authorise = (m) => OAuth.getAuthorizationHeader(m.url, m.method, m.body, consumer_key, privatePEM(private_key));
    const field = (value, name) => value.match(new RegExp(`${name}="([^"]*)"`))[1];
    return {
      sign: (m) => withHeaders(m, { Authorization: authorise(m) }),
      // The library cannot verify, so it signs again with the same time and nonce.
      read(m) {
        const ours = header(m, 'authorization');
        OAuth.getNonce = () => field(ours, 'oauth_nonce');
        OAuth.getTimestamp = () => field(ours, 'oauth_timestamp');
        const theirs = authorise(m);
        Object.assign(OAuth, { getNonce, getTimestamp });
        assert.deepEqual(ours.slice('OAuth '.length).split(',').sort(), theirs.slice('OAuth '.length).split(',').sort());
        return m.body;
      },
    };
  },

  'mastercard-jwe': ({ server_cert }) => {
    const fs = require('node:fs');
    fs.writeFileSync('certificate.pem', block(server_cert, 'CERTIFICATE'));
    fs.writeFileSync('key.pem', privatePEM(server_cert));
    const Crypto = require('mastercard-client-encryption/lib/mcapi/crypto/jwe-crypto');
    const jwe = new Crypto({
      paths: [{ path: '/', toEncrypt: [], toDecrypt: [] }],
      encryptionCertificate: 'certificate.pem',
      privateKey: 'key.pem',
      encryptedValueFieldName: 'encryptedData',
      publicKeyFingerprintType: 'publicKey',
      dataEncoding: 'hex',
    });
    return {
      sign: (m) => ({ ...m, body: JSON.stringify(jwe.encryptData({ data: m.body })) }),
      read(m) {
        const token = Object.values(JSON.parse(m.body))[0];
        assert.equal(jose().decodeProtectedHeader(token).kid, jwe.publicKeyFingerprint);
        return JSON.stringify(jwe.decryptData(token));
      },
    };
  },

  'adyen-notification': ({ secret }) => {
    const validator = new (require('@adyen/api-library/lib/src/utils/hmacValidator').default)();
    const items = (body) => body.notificationItems.map((item) => item.NotificationRequestItem);
    return {
      sign(m) {
        const body = JSON.parse(m.body);
        for (const item of items(body)) {
          item.additionalData = { hmacSignature: validator.calculateHmac(item, secret) };
        }
        return { ...m, body: JSON.stringify(body) };
      },
      read(m) {
        assert(items(JSON.parse(m.body)).every((item) => validator.validateHMAC(item, secret)));
        return m.body;
      },
    };
  },

  // The library only receives webhooks.
  worldline: ({ key_id, secret }) => {
    const { webhooks } = require('onlinepayments-sdk-nodejs');
    webhooks.inMemorySecretKeyStore.storeSecretKey(key_id, secret);
    return {
      async read(m) {
        await webhooks.init(webhooks.inMemorySecretKeyStore).validate(m.body, m.headers);
        return m.body;
      },
    };
  },

  'standard-webhooks': ({ secret }) => {
    const webhook = new (require('standardwebhooks').Webhook)(secret);
    return {
      sign(m) {
        const id = crypto.randomUUID();
        const now = new Date();
        return withHeaders(m, {
          'webhook-id': id,
          'webhook-timestamp': String(Math.floor(now / 1000)),
          'webhook-signature': webhook.sign(id, now, m.body),
        });
      },
      read: (m) => JSON.stringify(webhook.verify(m.body, m.headers)),
    };
  },

  truelayer: ({ key_id, private_key }) => {
    const library = require('truelayer-signing');
    const described = (m) => ({ method: m.method, path: new URL(m.url).pathname, body: m.body });
    return {
      sign(m) {
        const headers = { 'Idempotency-Key': crypto.randomUUID() };
        const signature = library.sign({ ...described(m), headers, kid: key_id, privateKeyPem: privatePEM(private_key) });
        return withHeaders(m, { ...headers, 'Tl-Signature': signature });
      },
      read(m) {
        const publicKeyPem = publicKey(private_key).export({ type: 'spki', format: 'pem' });
        library.verify({ ...described(m), headers: m.headers, publicKeyPem, signature: header(m, 'tl-signature') });
        return m.body;
      },
    };
  },

  rfc9421: ({ key_id, private_key }) => {
    const { httpbis, createSigner, createVerifier } = require('http-message-signatures');
    const alg = 'rsa-v1_5-sha256';
    const digest = (m, name) => `${name}=:${crypto.hash(name.replace('-', ''), m.body, 'base64')}:`;
    return {
      sign: (m) =>
        httpbis.signMessage(
          {
            key: createSigner(privateKey(private_key), alg, key_id),
            fields: ['@method', '@authority', '@path', '@query', 'content-type', 'content-digest'],
          },
          withHeaders(m, { 'Content-Digest': digest(m, 'sha-512') }),
        ),
      async read(m) {
        const keyLookup = async () => ({ id: key_id, algs: [alg], verify: createVerifier(publicKey(private_key), alg) });
        assert(await httpbis.verifyMessage({ keyLookup, requiredFields: ['content-digest'] }, m));
        const stated = header(m, 'content-digest');
        assert.equal(stated, digest(m, stated.split('=')[0]));
        return m.body;
      },
    };
  },

  redsys: ({ secret }) => {
    const { serializeAndSignJSONRequest } = require('redsys-easy');
    return {
      sign: (m) => ({ ...m, body: JSON.stringify(serializeAndSignJSONRequest(secret, JSON.parse(m.body))) }),
      // The library cannot verify a request, so it signs the parameters again.
      read(m) {
        const ours = JSON.parse(m.body);
        const plain = text(Buffer.from(ours.Ds_MerchantParameters, 'base64'));
        assert.deepEqual(ours, serializeAndSignJSONRequest(secret, JSON.parse(plain)));
        return plain;
      },
    };
  },

  'visa-mle': ({ key_id, server_cert }) => ({
    async sign(m) {
      const encData = await new (jose().CompactEncrypt)(Buffer.from(m.body))
        .setProtectedHeader({ alg: 'RSA-OAEP-256', enc: 'A128GCM', kid: key_id, iat: Date.now() })
        .encrypt(publicKey(server_cert));
      return withHeaders({ ...m, body: JSON.stringify({ encData }) }, { keyId: key_id });
    },
    async read(m) {
      const { plaintext, protectedHeader } = await jose().compactDecrypt(JSON.parse(m.body).encData, privateKey(server_cert));
      assert.deepEqual(Object.keys(protectedHeader).sort(), ['alg', 'enc', 'iat', 'kid']);
      assert.equal(protectedHeader.enc, 'A128GCM');
      assert(Math.abs(protectedHeader.iat - Date.now()) < 600_000, 'iat is in milliseconds');
      return text(plaintext);
    },
  }),

  'visa-fle': ({ secret }) => ({
    async read(m) {
      const body = JSON.parse(m.body);
      const key = crypto.hash('sha256', secret, 'buffer');
      const { plaintext, protectedHeader } = await jose().compactDecrypt(body.encPaymentInstrument, key);
      assert.equal(protectedHeader.alg, 'A256GCMKW');
      return JSON.stringify({ ...body, encPaymentInstrument: JSON.parse(text(plaintext)) });
    },
  }),

  'cybersource-mle': ({ private_key, server_cert }) => ({
    async read(m) {
      const token = header(m, 'authorization').slice('Bearer '.length);
      const { payload } = await jose().jwtVerify(token, publicKey(private_key), { algorithms: ['RS256'] });
      assert.equal(payload.digest, crypto.hash('sha256', m.body, 'base64'));
      const { plaintext } = await jose().compactDecrypt(JSON.parse(m.body).encryptedRequest, privateKey(server_cert));
      return text(plaintext);
    },
  }),

  'uk-open-banking': ({ key_id, issuer, private_key }) => {
    const claim = (name) => `http://openbanking.org.uk/${name}`;
    const crit = Object.fromEntries(['iat', 'iss', 'tan'].map((name) => [claim(name), true]));
    return {
      async sign(m) {
        const jws = await new (jose().FlattenedSign)(Buffer.from(m.body))
          .setProtectedHeader({
            alg: 'PS256',
            kid: key_id,
            typ: 'JOSE',
            cty: 'application/json',
            [claim('iat')]: Math.floor(Date.now() / 1000),
            [claim('iss')]: issuer,
            [claim('tan')]: 'openbanking.org.uk',
            crit: Object.keys(crit),
          })
          .sign(privateKey(private_key), { crit });
        return withHeaders(m, { 'x-jws-signature': `${jws.protected}..${jws.signature}` });
      },
      async read(m) {
        const [head, , signature] = header(m, 'x-jws-signature').split('.');
        const payload = Buffer.from(m.body).toString('base64url');
        await jose().flattenedVerify({ protected: head, payload, signature }, publicKey(private_key), { crit });
        return m.body;
      },
    };
  },
};

async function exchange({ scheme, variables, cases, ours }) {
  const library = libraries[scheme](variables);
  const result = { signed: [], read: [] };
  for (const message of library.sign ? cases : []) {
    result.signed.push(await library.sign(message));
  }
  for (const message of ours) {
    try {
      result.read.push({ body: await library.read(message) });
    } catch (error) {
      result.read.push({ refusal: String(error) });
    }
  }
  return result;
}

main(exchange);
