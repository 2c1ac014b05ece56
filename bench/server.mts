// Loads examples/server over loopback, beside the same service on node:crypto.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { here, median, NODE } from './contestants.mts';
import { figure, table } from './report.mts';

const CONNECTIONS = 32;
const SIGNATURE_BYTES = 3309;
const REQUEST = `POST /sign HTTP/1.1\r\nHost: localhost\r\nContent-Length: 32\r\n\r\n${'m'.repeat(32)}`;

interface Load {
  perSecond: number;
  p99: number;
}

/** One request at a time. A bare socket leaves the most CPU to the server, which shares the cores. */
function client(port: number, end: number, latencies: number[]): Promise<void> {
  return new Promise((resolve, reject) => {
    const socket = connect(port, '127.0.0.1').on('error', reject);
    let [sent, awaited] = [0, 0];
    const send = (): void => {
      sent = performance.now();
      if (sent < end) socket.write(REQUEST);
      else socket.end(resolve);
    };
    socket.on('connect', send).on('data', (data: Buffer) => {
      if (awaited === 0) {
        if (data.toString('latin1', 9, 12) !== '200') socket.destroy(new Error('a request failed'));
        awaited = data.indexOf('\r\n\r\n') + 4 + SIGNATURE_BYTES;
      }
      awaited -= data.length;
      if (awaited > 0) return;
      latencies.push(performance.now() - sent);
      send();
    });
    socket.on('close', () => reject(new Error('the server closed a connection')));
  });
}

async function load(port: number, milliseconds: number): Promise<Load> {
  const latencies: number[] = [];
  const start = performance.now();
  await Promise.all(
    Array.from({ length: CONNECTIONS }, () => client(port, start + milliseconds, latencies)),
  );
  const p99 = Float64Array.from(latencies).toSorted()[
    Math.floor(0.99 * latencies.length)
  ] as number;
  return { perSecond: (1000 * latencies.length) / (performance.now() - start), p99 };
}

async function portOf(child: ChildProcess): Promise<number> {
  const [line] = (await once(child.stdout as NodeJS.ReadableStream, 'data')) as [Buffer];
  return Number(new URL(line.toString()).port);
}

export async function server(settings: { rounds: number; milliseconds: number }): Promise<string> {
  const scripts = { mldsa: '../examples/server/main.mjs', 'node:crypto': 'server-peer.mts' };
  const services = Object.entries(scripts).map(([name, script]) => {
    const child = spawn(NODE, [here(script)], {
      env: { ...process.env, PORT: '0' },
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    return { name, child, port: portOf(child), loads: [] as Load[] };
  });
  try {
    for (let round = -1; round < settings.rounds; round++) {
      for (const { port, loads } of services) {
        const result = await load(await port, 10 * settings.milliseconds);
        if (round >= 0) loads.push(result);
      }
    }
  } finally {
    for (const { child } of services) child.kill();
  }
  const rates = services.map(({ loads }) => median(loads.map(({ perSecond }) => perSecond)));
  const rows = services.map(({ name, loads }, index) => [
    name,
    figure(rates[index]),
    figure((rates[index] as number) / (rates[1] as number)),
    figure(median(loads.map(({ p99 }) => p99))),
  ]);
  return table(['', 'requests a second', 'times `node:crypto`', 'p99 latency, ms'], rows);
}
