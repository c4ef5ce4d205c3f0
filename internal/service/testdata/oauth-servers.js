// Serves two OAuth 2 servers that other people wrote, and prints the address of each.
// /api answers only to a token that the server itself accepts, and says whose it is.
const http = require('node:http');
const { pathToFileURL } = require('node:url');

const listen = (server) => new Promise((resolve) => {
  server.listen(0, '127.0.0.1', () => resolve(`http://127.0.0.1:${server.address().port}`));
});

async function oidcProvider() {
  const { default: Provider } = await import(pathToFileURL(require.resolve('oidc-provider')));
  const server = http.createServer();
  const address = await listen(server);
  const machine = { client_secret: 'a+b/c= %41:d', grant_types: ['client_credentials'], response_types: [], redirect_uris: [] };
  const provider = new Provider(address, {
    clients: [
      { ...machine, client_id: 'in-header' },
      { ...machine, client_id: 'in-body', token_endpoint_auth_method: 'client_secret_post' },
      {
        client_id: 'native',
        application_type: 'native',
        token_endpoint_auth_method: 'none',
        grant_types: ['authorization_code', 'refresh_token'],
        redirect_uris: ['http://127.0.0.1/callback'],
      },
    ],
    scopes: ['openid', 'offline_access', 'pay'],
    features: { clientCredentials: { enabled: true } },
    cookies: { keys: ['for this test'] },
  });
  const handle = provider.callback();
  server.on('request', async (request, response) => {
    if (!request.url.startsWith('/api')) return handle(request, response);
    const value = (request.headers.authorization || '').replace('Bearer ', '');
    const token = await provider.AccessToken.find(value) || await provider.ClientCredentials.find(value);
    if (token && request.url === '/api/revoke') await token.destroy();
    response.statusCode = token ? 200 : 401;
    response.end(token ? `${token.accountId || token.clientId} ${token.scope}` : '');
  });
  return address;
}

function oauth2Server() {
  const Server = require('@node-oauth/oauth2-server');
  const client = { id: 'till', grants: ['password', 'refresh_token'] };
  const accessTokens = new Map();
  const refreshTokens = new Map([['given', { refreshToken: 'given', client, user: 'carol' }]]);
  const oauth = new Server({
    model: {
      getClient: async (id, secret) => id === 'till' && secret === 'till-secret' && client,
      getUser: async (name, password) => password === 'pa ss&wörd' && name,
      saveToken: async (token, _, user) => {
        const saved = { ...token, client, user };
        accessTokens.set(token.accessToken, saved);
        refreshTokens.set(token.refreshToken, saved);
        return saved;
      },
      getAccessToken: async (value) => accessTokens.get(value),
      getRefreshToken: async (value) => refreshTokens.get(value),
      revokeToken: async (token) => refreshTokens.delete(token.refreshToken),
    },
  });
  return listen(http.createServer(async (incoming, outgoing) => {
    let form = '';
    for await (const chunk of incoming) form += chunk;
    const body = Object.fromEntries(new URLSearchParams(form));
    const request = new Server.Request({ method: incoming.method, headers: incoming.headers, query: {}, body });
    const response = new Server.Response();
    try {
      if (incoming.url === '/token') {
        await oauth.token(request, response);
        return outgoing.end(JSON.stringify(response.body));
      }
      const token = await oauth.authenticate(request, response);
      if (incoming.url === '/api/revoke') accessTokens.delete(token.accessToken);
      outgoing.end(token.user);
    } catch (error) {
      outgoing.statusCode = error.code;
      outgoing.end(JSON.stringify(response.body));
    }
  }));
}

console.info = console.warn = () => {};
Promise.all([oidcProvider(), oauth2Server()]).then((addresses) => console.log(addresses.join(' ')));
