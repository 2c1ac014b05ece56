// Streams that the application has touched before the call. What Node records of that differs
// between its versions, so this runs under each.
const assert = require('node:assert');
const { randomBytes } = require('node:crypto');
const { once } = require('node:events');
const http = require('node:http');
const { PassThrough, Readable } = require('node:stream');
const { buffer } = require('node:stream/consumers');
const { setImmediate: turn } = require('node:timers/promises');
const { PrivateKey } = require('mldsa');
const { CompositePrivateKey } = require('mldsa/composite');

const content = randomBytes(3000);
const [start, end] = [content.subarray(0, 1000), content.subarray(1000)];
const body = content.subarray(4);
const ignore = () => {};
const sink = () => new PassThrough().resume();
const given = (stream) => once(stream, 'data');

const plain = PrivateKey.generate('ML-DSA-44');
const composite = CompositePrivateKey.generate('MLDSA44-Ed25519-SHA512');

/** Each says whether the stream gave `message`. */
const CALLS = [
  ...[plain, composite].flatMap((key) => [
    async (stream, message) => key.publicKey.verify(message, await key.signAsync(stream)),
    (stream, message) => key.publicKey.verifyAsync(stream, key.sign(message)),
  ]),
  async (stream, message) =>
    plain.publicKey.computeMu(message).equals(await plain.publicKey.computeMuAsync(stream)),
];

/** Each gets a stream that holds `start`. */
const LOSE_DATA = {
  flowing: (stream) => turn(stream.resume()),
  piped: (stream) => turn(stream.pipe(sink())),
  'a data listener': (stream) => turn(stream.on('data', ignore)),
  'a data listener that has gone': given,
  'paused with a data listener': (stream) => turn(stream.on('data', () => stream.pause())),
  'a data listener behind read()': (stream) =>
    stream.on('readable', ignore).on('data', ignore).read(4),
  'a reader that competes': (stream) => stream.on('readable', () => stream.read()),
};

/** The message, and what comes before `call`. */
const KEEP_DATA = {
  paused: [content, (stream, call) => call(stream.pause())],
  'resumed just now': [content, (stream, call) => call(stream.resume())],
  'piped just now': [content, (stream, call) => call(stream.pipe(sink()))],
  'a data listener just now': [content, (stream, call) => call(stream.on('data', ignore))],
  'a data listener after the call': [
    content,
    (stream, call) => [call(), stream.on('data', ignore)][0],
  ],
  'resumed after the call': [content, (stream, call) => [call(), stream.resume()][0]],
  'a header by read()': [body, (stream, call) => call(stream.read(4))],
  'a header after waiting': [
    body,
    (stream, call) => once(stream, 'readable').then(() => call(stream.read(4))),
  ],
  'a header inside the event': [
    body,
    (stream, call) =>
      new Promise((done) => stream.once('readable', () => done(call(stream.read(4))))),
  ],
  'a header under a listener that stays': [
    body,
    (stream, call) => turn(stream.on('readable', ignore)).then(() => call(stream.read(4))),
  ],
  'a header whose rest was put back': [
    body,
    (stream, call) => call(stream.unshift(stream.read().subarray(4))),
  ],
};

/** Node gives all of these one state, and the first two took a header on purpose. */
const PAUSED_MIDWAY = {
  'a header by pause() and read()': [body, (stream, call) => call(stream.pause().read(4))],
  'a header from the first chunk': [
    body,
    (stream, call) =>
      given(stream).then(([chunk]) => call(stream.pause().unshift(chunk.subarray(4)))),
  ],
  unpiped: [end, (stream, call) => turn(stream.pipe(sink())).then(() => call(stream.unpipe()))],
};

function opened() {
  const stream = new PassThrough();
  stream.write(start);
  return stream;
}

function finishing(stream, pending) {
  setImmediate(() => stream.end(end));
  return pending;
}

async function accepts(call, cases) {
  for (const [name, [message, touch]] of Object.entries(cases)) {
    const stream = opened();
    assert.equal(await touch(stream, () => finishing(stream, call(stream, message))), true, name);
  }
}

async function nodeStreams(call) {
  for (const [name, touch] of Object.entries(LOSE_DATA)) {
    const stream = opened();
    await touch(stream);
    await assert.rejects(
      finishing(stream, call(stream, end)),
      /^TypeError: .*another consumer/,
      name,
    );
  }
  await accepts(call, KEEP_DATA);
  const stream = opened();
  const copy = buffer(stream.pipe(new PassThrough()));
  assert(await finishing(stream, call(stream, content)));
  assert.deepEqual(await copy, content);
}

async function webStreams(call) {
  const open = () => Readable.toWeb(Readable.from([start, end]));
  const stream = open();
  const reader = stream.getReader();
  await reader.read();
  await assert.rejects(call(stream, end), /^TypeError: .*locked/);
  reader.releaseLock();
  assert(await call(stream, end));

  // As a browser's own: it has no iterator, and Node cannot tell that it was read.
  const inner = open();
  const foreign = { getReader: () => inner.getReader() };
  assert(await call(foreign, content));
  await assert.rejects(call(foreign, ''), TypeError);
}

/** Posts `start`, and then `end` if `isWhole`. Gives the status of the answer. */
async function post(handle, isWhole = false) {
  const server = http.createServer(handle);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const request = http.request({ host: '127.0.0.1', port: server.address().port, method: 'POST' });
  request.write(start);
  if (isWhole) request.end(end);
  const [response] = await once(request, 'response');
  request.destroy();
  server.close().closeAllConnections();
  return response.statusCode;
}

async function requests({ publicKey }, signature) {
  const STATUS = { true: 200, false: 401, TypeError: 400, AbortError: 499, TimeoutError: 408 };
  const answering = (prepare) => async (request, response) => {
    const { source = request, signal } = (await prepare(request)) ?? {};
    const verdict = publicKey.verifyAsync(source, signature, { signal });
    response.writeHead(STATUS[await verdict.catch(({ name }) => name)]).end();
  };
  const timeout = () => ({ signal: AbortSignal.timeout(10) });
  assert.equal(await post(answering(ignore), true), 200);
  for (const [status, prepare] of [
    [408, timeout],
    [408, (request) => ({ source: Readable.toWeb(request), ...timeout() })],
    [499, () => ({ signal: AbortSignal.abort() })],
    [400, (request) => void request.setEncoding('utf8')],
    [400, given],
  ])
    assert.equal(await post(answering(prepare)), status);

  // Node discards the body of a request that was answered before anything read it.
  let late;
  await post((request, response) => {
    late = once(response.end(), 'finish').then(() => publicKey.verifyAsync(request, signature));
    late.catch(ignore);
  });
  await assert.rejects(late, /another consumer/);
}

(async () => {
  const warnings = [];
  process.removeAllListeners('warning').on('warning', ({ code }) => warnings.push(code));
  for (const call of CALLS) {
    await nodeStreams(call);
    await webStreams(call);
  }
  for (const key of [plain, composite]) await requests(key, key.sign(content));
  assert.deepEqual(warnings, []);
  for (const call of CALLS) await accepts(call, PAUSED_MIDWAY);
  assert.deepEqual(warnings, ['MLDSA_PAUSED_STREAM']);
  console.log('ok');
})();
