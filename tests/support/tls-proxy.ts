import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { connect, constants, createSecureServer } from 'node:http2';
import { join } from 'node:path';
import { LOOPBACK, listen } from '../../infra/ports.js';

const SERVER_NAME = 'temporal.test';
const UNAUTHENTICATED = 16;

/** An authority of our own, and a certificate from it for each end. */
function certificates(folder: string) {
  mkdirSync(folder, { recursive: true });
  const make = (name: string, flags = '') => {
    const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=${name}`;
    const words = `${request} -keyout ${name}.key -out ${name}.pem ${flags}`.trim().split(' ');
    execFileSync('openssl', words, { cwd: folder, stdio: 'pipe' });
  };
  const signed = `-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:false -addext subjectAltName=DNS:${SERVER_NAME}`;
  make('ca');
  make('server', signed);
  make('client', signed);
  return (name: string) => join(folder, name);
}

/** Stands before a Temporal server as a managed cluster's gateway does: it wants a client certificate and an API key. */
export async function tlsProxy(target: string, apiKey: string, folder: string) {
  const file = certificates(folder);
  const [ca, cert, key] = ['ca.pem', 'server.pem', 'server.key'].map((name) => readFileSync(file(name)));
  const upstream = connect(`http://${target}`).on('error', () => undefined);
  const server = createSecureServer({ ca, cert, key, requestCert: true });
  server.on('stream', (stream, { authorization, ...headers }) => {
    stream.on('error', () => undefined);
    if (authorization !== `Bearer ${apiKey}`) {
      const refusal = {
        'content-type': 'application/grpc',
        'grpc-status': UNAUTHENTICATED,
        'grpc-message': 'No such key',
      };
      return void stream.respond(refusal, { endStream: true });
    }
    const call = upstream.request({ ...headers, ':scheme': 'http' }).on('error', () => stream.destroy());
    let trailers = {};
    call.on('trailers', (given) => {
      trailers = given;
    });
    call.on('response', (answer) => {
      if (stream.closed || stream.destroyed) return;
      const endStream = 'grpc-status' in answer;
      stream.respond(answer, { endStream, waitForTrailers: !endStream });
      if (endStream) call.resume();
      else call.pipe(stream).on('wantTrailers', () => stream.sendTrailers(trailers));
    });
    stream.on('close', () => call.close(constants.NGHTTP2_CANCEL)).pipe(call);
  });
  const env = {
    TEMPORAL_ADDRESS: `${LOOPBACK}:${await listen(server)}`,
    TEMPORAL_API_KEY: apiKey,
    TEMPORAL_TLS_SERVER_NAME: SERVER_NAME,
    TEMPORAL_TLS_SERVER_CA_CERT_PATH: file('ca.pem'),
    TEMPORAL_TLS_CLIENT_CERT_PATH: file('client.pem'),
    TEMPORAL_TLS_CLIENT_KEY_PATH: file('client.key'),
  };
  const stop = () => {
    server.close();
    upstream.destroy();
  };
  return { env, stop };
}
