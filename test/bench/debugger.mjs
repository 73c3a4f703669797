// Measures how quickly the debug adapter answers, over its real protocol. It needs Linux, for /proc.
import { execFileSync, spawn } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { build, C_WORKLOADS } from './compiled.mjs';
import { median, ROOT, RVLAB, summary } from './measure.mjs';

async function launch(config, args) {
  const adapter = spawn(process.execPath, [RVLAB, 'dap']);
  const client = new DebugClient('node', RVLAB, 'rvlab');
  client.connect(adapter.stdout, adapter.stdin);
  await client.send('initialize', { adapterID: 'rvlab' });
  await client.send('launch', { config, ...args });
  return { client, adapter };
}

async function time(action) {
  const start = performance.now();
  await action();
  return performance.now() - start;
}

/** The milliseconds from a request to the stop that it causes. */
function timeToStop(client, command, args = {}) {
  return time(() =>
    Promise.all([
      new Promise((resolve) => client.once('stopped', resolve)),
      client.send(command, { threadId: 1, ...args }),
    ]),
  );
}

async function repeat(rounds, measure) {
  const times = [];
  for (let round = 0; round < rounds; round++) times.push(await measure(round));
  return summary(times);
}

const residentMegabytes = ({ pid }) =>
  Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;

function processorSeconds({ pid }) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(' ');
  return (Number(fields[13]) + Number(fields[14])) / 100;
}

const speeds = {};
for (const name of ['arithmetic', 'sieve', 'calls']) {
  const [config, path] = ['json', 's'].map((extension) => join(ROOT, `test/bench/${name}.${extension}`));
  const line =
    readFileSync(path, 'utf8')
      .split('\n')
      .findIndex((text) => text.includes('# the result')) + 1;
  const ratios = [];
  for (let round = 0; round < 5; round++) {
    const commandLine = await time(() => execFileSync(process.execPath, [RVLAB, 'run', config], { stdio: 'pipe' }));
    const debugged = await time(async () => {
      const { client, adapter } = await launch(config, { speed: 'max' });
      await client.send('setBreakpoints', { source: { path }, breakpoints: [{ line }, { line: line + 1 }] });
      await timeToStop(client, 'configurationDone');
      adapter.kill();
    });
    ratios.push(commandLine / debugged);
  }
  speeds[name] = { "share of the command line's speed": Number(median(ratios).toFixed(2)) };
}
const built = mkdtempSync(join(tmpdir(), 'rvlab-'));
for (const [name, board] of C_WORKLOADS.flatMap((one) => ['course', 'virt'].map((other) => [one, other]))) {
  const elf = build(name, board, built);
  const [ratios, pauses] = [[], []];
  for (let round = 0; round < 3; round++) {
    const commandLine = await time(() => execFileSync(process.execPath, [RVLAB, 'run', elf, '--board', board]));
    const debugged = await time(async () => {
      const { client, adapter } = await launch(elf, { speed: 'max', board });
      await timeToStop(client, 'configurationDone');
      adapter.kill();
    });
    ratios.push(commandLine / debugged);
  }
  // These fall into the time in which it compiles.
  const { client, adapter } = await launch(elf, { speed: 'max', board });
  await client.send('configurationDone');
  for (let round = 0; round < 8; round++) {
    await sleep(5);
    pauses.push(await timeToStop(client, 'pause'));
    if (round < 7) await client.send('continue', { threadId: 1 });
  }
  adapter.kill();
  speeds[`${name} on ${board}`] = {
    "share of the command line's speed": Number(median(ratios).toFixed(2)),
    'worst pause (ms)': summary(pauses)['worst (ms)'],
  };
}
rmSync(built, { recursive: true });
console.table(speeds);

// The workloads end too soon, so these copies of them go on.
const folder = mkdtempSync(join(tmpdir(), 'rvlab-'));
function endless(name, count) {
  const original = join(ROOT, 'test/bench', name);
  writeFileSync(
    join(folder, `${name}.s`),
    readFileSync(`${original}.s`, 'utf8').replace(count, count.replace(/\d+$/, '-1')),
  );
  cpSync(`${original}.json`, join(folder, `${name}.json`));
  return join(folder, `${name}.json`);
}

function endlessPrinter() {
  for (const part of ['configs', 'programs']) cpSync(join(ROOT, part), join(folder, part), { recursive: true });
  const printer = join(folder, 'programs/public/user_programs/user_systemcalls.s');
  writeFileSync(printer, readFileSync(printer, 'utf8').replace('j done', 'j start'));
  return join(folder, 'configs/task1-systemcalls.json');
}

const rows = {};
for (const config of [endlessPrinter(), endless('sieve', 'li s0, 60'), endless('switching', 'li t1, 1000000')]) {
  for (const speed of [10, 1_000_000, 'max']) {
    const { client, adapter } = await launch(config, { speed });
    await client.send('configurationDone');
    const times = [];
    for (let round = 0; round < 20; round++) {
      await sleep(20 + round);
      times.push(await timeToStop(client, 'pause'));
      await client.send('continue', { threadId: 1 });
    }
    rows[`pause: ${basename(config)} at ${speed}`] = summary(times);
    adapter.kill();
  }
}
const { client, adapter } = await launch(join(folder, 'switching.json'), { speed: 'max' });
rmSync(folder, { recursive: true });
const before = residentMegabytes(adapter);
await client.send('configurationDone');
await new Promise((resolve) => client.on('rvlab/status', ({ body }) => body.cycle >= 1e9 && resolve()));
await timeToStop(client, 'pause');
rows['step back after 1e9 cycles of switching'] = await repeat(300, () => timeToStop(client, 'stepBack'));
rows['timeline of the whole run'] = await repeat(20, () =>
  time(() => client.send('rvlab/timeline', { from: 0, to: 1e9, columns: 1500 })),
);
rows['travel to a far cycle'] = await repeat(50, (round) =>
  timeToStop(client, 'rvlab/travel', { cycle: (round * 387_654_321) % 1e9 }),
);
console.table(rows);
console.log(`Resident memory grew by ${Math.round(residentMegabytes(adapter) - before)} MB with that history.`);
adapter.kill();

for (const speed of [1_000_000, 'max']) {
  const { client, adapter } = await launch(join(ROOT, 'configs/task2-polling.json'), { speed });
  await client.send('configurationDone');
  await sleep(2000);
  const start = processorSeconds(adapter);
  await sleep(5000);
  console.log(
    `Waiting for a key at ${speed} uses ${(20 * (processorSeconds(adapter) - start)).toFixed(1)}% of a core.`,
  );
  adapter.kill();
}

/** The cycles of two seconds at full speed, while the Machine view asks at every status, or does not. */
async function cyclesWatched(task, isWatched) {
  const { client, adapter } = await launch(join(ROOT, `configs/${task}.json`), { speed: 'max' });
  const look = () => client.send('rvlab/machine', { address: 0x100, words: 32 });
  if (isWatched) client.on('rvlab/status', look);
  await client.send('configurationDone');
  await sleep(2000);
  await timeToStop(client, 'pause');
  client.off('rvlab/status', look);
  const { cycle } = (await look()).body;
  adapter.kill();
  return cycle;
}

for (const task of ['task3-processswitch', 'task4-cloning']) {
  const ratios = [];
  for (let round = 0; round < 7; round++)
    ratios.push((await cyclesWatched(task, true)) / (await cyclesWatched(task, false)));
  console.log(`With the Machine view, ${task} runs at ${median(ratios).toFixed(2)} of its speed.`);
}
