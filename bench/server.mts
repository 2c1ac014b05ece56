// Loads examples/server over loopback, beside the same service on Node's own Web Crypto.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { here, median, NODE, type Settings } from './contestants.mts';
import { figure, table } from './report.mts';

const CONNECTIONS = 32;

interface Load {
  perSecond: number;
  p99: number;
}

/** One request at a time. A bare socket leaves the most CPU to the server, which shares the cores. */
function client(port: number, request: string, end: number, latencies: number[]): Promise<void> {
  return new Promise((resolve, reject) => {
    const socket = connect(port, '127.0.0.1').on('error', reject);
    let [sent, awaited] = [0, 0];
    const send = (): void => {
      sent = performance.now();
      socket.write(request);
    };
    socket.on('connect', send).on('data', (data: Buffer) => {
      if (awaited === 0) {
        const head = data.toString('latin1', 0, data.indexOf('\r\n\r\n') + 4);
        if (!head.startsWith('HTTP/1.1 200')) socket.destroy(new Error('a request failed'));
        awaited = head.length + Number(/content-length: (\d+)/.exec(head)?.[1]);
      }
      awaited -= data.length;
      if (awaited > 0) return;
      latencies.push(performance.now() - sent);
      if (performance.now() < end) send();
      else socket.end(resolve);
    });
    socket.on('close', () => reject(new Error('the server closed a connection')));
  });
}

async function load(port: number, request: string, milliseconds: number): Promise<Load> {
  const latencies: number[] = [];
  const start = performance.now();
  await Promise.all(
    Array.from({ length: CONNECTIONS }, () =>
      client(port, request, start + milliseconds, latencies),
    ),
  );
  const p99 = Float64Array.from(latencies).toSorted()[
    Math.floor(0.99 * latencies.length)
  ] as number;
  return { perSecond: (1000 * latencies.length) / (performance.now() - start), p99 };
}

/** Waits for the service, and gives a request for each of its two jobs. */
async function requestsOf(child: ChildProcess): Promise<{ port: number; requests: string[] }> {
  const origin = new URL(String(await once(child.stdout as NodeJS.ReadableStream, 'data')));
  const response = await fetch(new URL('/token', origin), { method: 'POST', body: 'alice' });
  const common = 'HTTP/1.1\r\nHost: localhost\r\n';
  const requests = [
    `POST /token ${common}Content-Length: 5\r\n\r\nalice`,
    `GET /whoami ${common}Authorization: Bearer ${await response.text()}\r\n\r\n`,
  ];
  return { port: Number(origin.port), requests };
}

export async function server({ rounds, milliseconds }: Settings): Promise<string> {
  const scripts = { mldsa: '../examples/server/main.mjs', 'Node alone': 'server-peer.mts' };
  const services = Object.entries(scripts).map(([name, script]) => {
    const child = spawn(NODE, [here(script)], {
      env: { ...process.env, PORT: '0' },
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    return { name, child, ready: requestsOf(child) };
  });
  const rows = [];
  try {
    for (const [index, job] of ['Issuing', 'Checking'].entries()) {
      const results = services.map((service) => ({ ...service, loads: [] as Load[] }));
      for (let round = -1; round < rounds; round++) {
        for (const { ready, loads } of results) {
          const { port, requests } = await ready;
          const result = await load(port, requests[index] as string, 5 * milliseconds);
          if (round >= 0) loads.push(result);
        }
      }
      const rates = results.map(({ loads }) => median(loads.map(({ perSecond }) => perSecond)));
      rows.push(
        ...results.map(({ name, loads }, row) => [
          `${job}, ${name}`,
          figure(rates[row]),
          figure((rates[row] as number) / (rates[1] as number)),
          figure(median(loads.map(({ p99 }) => p99))),
        ]),
      );
    }
  } finally {
    for (const { child } of services) child.kill();
  }
  return table(['Tokens', 'Requests a second', 'Speed-up', 'p99 latency, ms'], rows);
}
