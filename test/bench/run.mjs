// Runs workloads on RV Lab and on QEMU, as whole processes and in turn. Usage: run.mjs [ROUNDS] [NAME or ELF FILE...]
// An ELF file has to run on QEMU's virt board, and to power that off with the code 0.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { build, C_WORKLOADS, qemuArguments } from './compiled.mjs';
import { measureRvlab, median, ROOT, RVLAB, timed } from './measure.mjs';

const RESULTS = { arithmetic: 191870851, sieve: 4709880, calls: 24157817, switching: 1000000 };
const args = process.argv.slice(2);
const rounds = /^\d+$/.test(args[0]) ? Number(args.shift()) : 5;
const chosen = args.length > 0 ? args : [...C_WORKLOADS, ...Object.keys(RESULTS)];

/** Takes turns, so that a change in the host's load meets all alike. */
function mediansOf(count, measures) {
  const samples = Array.from({ length: count }, () => measures.map((measure) => measure()));
  return measures.map((_, column) => median(samples.map((sample) => sample[column])));
}

const rounded = (row) =>
  Object.fromEntries(
    Object.entries(row).map(([key, value]) => [key, Number.isNaN(value) ? '' : Number(value.toFixed(2))]),
  );

function ofAssembly(name) {
  const command = ['run', join(import.meta.dirname, `${name}.json`), '--json', '--dump', '0x80100000:1'];
  const ours = () => {
    const { seconds, stdout } = timed(process.execPath, [RVLAB, ...command]);
    if (JSON.parse(stdout).memory['0x80100000'] !== RESULTS[name]) throw new Error(`${name} gave a wrong result`);
    return seconds;
  };
  // Running free, QEMU's timer follows the host's clock, so the work of a scheduler would not be the same.
  const qemu = (mode) => () =>
    name === 'switching' && mode === 'free'
      ? NaN
      : timed('bash', [join(import.meta.dirname, 'qemu'), name, mode]).seconds;
  const [seconds, counted, free] = mediansOf(rounds, [ours, qemu('counted'), qemu('free')]);
  return {
    'RV Lab (s)': seconds,
    'to counted': seconds / counted,
    'to free': seconds / free,
    MB: Math.round(measureRvlab(command).megabytes),
  };
}

/** Each ends with a status other than 0 if its result is wrong. */
function ofCompiled(forVirt, forCourse) {
  const commands = [
    ['run', forCourse, '--board', 'course'],
    ['run', forVirt, '--board', 'virt'],
  ];
  const ours = (command) => () => (command[1] ? timed(process.execPath, [RVLAB, ...command]).seconds : NaN);
  const qemu = (mode) => () => timed('qemu-system-riscv32', qemuArguments(forVirt, mode)).seconds;
  const [course, virt, counted, free] = mediansOf(rounds, [...commands.map(ours), qemu('counted'), qemu('free')]);
  return {
    'course (s)': course,
    'course to counted': course / counted,
    'course to free': course / free,
    'virt (s)': virt,
    'virt to counted': virt / counted,
    'virt to free': virt / free,
    MB: Math.round(measureRvlab(commands[1]).megabytes),
  };
}

const folder = mkdtempSync(join(tmpdir(), 'rvlab-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
const [assembly, compiled] = [{}, {}];
for (const name of chosen) {
  if (name in RESULTS) assembly[name] = ofAssembly(name);
  else if (C_WORKLOADS.includes(name))
    compiled[name] = ofCompiled(build(name, 'virt', folder), build(name, 'course', folder));
  else compiled[basename(name)] = ofCompiled(resolve(process.env.INIT_CWD ?? '.', name));
}
const rows = Object.values(compiled);
if (rows.length > 1) {
  const meanOf = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
  const column = (key) => rows.map((row) => row[key]).filter((value) => !Number.isNaN(value));
  compiled['geometric mean'] = Object.fromEntries(Object.keys(rows[0]).map((key) => [key, meanOf(column(key))]));
}
for (const table of [compiled, assembly].map(Object.entries))
  if (table.length > 0) console.table(Object.fromEntries(table.map(([name, row]) => [name, rounded(row)])));

const shortRun = [RVLAB, 'run', join(ROOT, 'configs/task1-systemcalls.json'), '--max-cycles', '10000'];
const [bare, task] = mediansOf(
  21,
  [['-e', '0'], shortRun].map((args) => () => timed(process.execPath, args).seconds),
);
console.log(`10,000 cycles of task 1 take ${Math.round(1000 * (task - bare))} ms more than node -e 0.`);
