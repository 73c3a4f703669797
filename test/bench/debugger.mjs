// Measures how quickly the debug adapter answers, over its real protocol.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { median, ROOT, RVLAB } from './measure.mjs';

async function launch(config, args) {
  const adapter = spawn(process.execPath, [RVLAB, 'dap']);
  const client = new DebugClient('node', RVLAB, 'rvlab');
  client.connect(adapter.stdout, adapter.stdin);
  await client.send('initialize', { adapterID: 'rvlab' });
  await client.send('launch', { config, ...args });
  return { client, adapter };
}

/** The milliseconds from a request to the stop that it causes. */
async function timeToStop(client, command) {
  const start = performance.now();
  const stopped = new Promise((resolve) => client.once('stopped', resolve));
  await client.send(command, { threadId: 1 });
  await stopped;
  return performance.now() - start;
}

const summary = (times) => ({
  'median (ms)': Number(median(times).toFixed(1)),
  'worst (ms)': Number(Math.max(...times).toFixed(1)),
});

const rows = {};
for (const config of ['configs/task1-systemcalls.json', 'test/bench/sieve.json', 'test/bench/switching.json']) {
  for (const speed of [10, 1_000_000, 'max']) {
    const { client, adapter } = await launch(join(ROOT, config), { speed });
    await client.send('configurationDone');
    const times = [];
    for (let round = 0; round < 20; round++) {
      await sleep(20 + round);
      times.push(await timeToStop(client, 'pause'));
      await client.send('continue', { threadId: 1 });
    }
    rows[`pause: ${config} at ${speed}`] = summary(times);
    adapter.kill();
  }
}
console.table(rows);
