// Runs the workloads on RV Lab and on QEMU, as whole processes and in turn. Usage: run.mjs [ROUNDS] [NAME...]
import { join } from 'node:path';
import { measureRvlab, median, ROOT, RVLAB, timed } from './measure.mjs';

const RESULTS = { arithmetic: 191870851, sieve: 4709880, calls: 24157817, switching: 1000000 };
const [rounds = '3', ...chosen] = process.argv.slice(2);

/** Takes turns, so that a change in the host's load meets all alike. */
function mediansOf(count, measures) {
  const samples = Array.from({ length: count }, () => measures.map((measure) => measure()));
  return measures.map((_, column) => median(samples.map((sample) => sample[column])));
}

const rounded = (value) => (Number.isNaN(value) ? '' : Number(value.toFixed(2)));
const rows = {};
for (const name of chosen.length > 0 ? chosen : Object.keys(RESULTS)) {
  const command = ['run', join(import.meta.dirname, `${name}.json`), '--json', '--dump', '0x80100000:1'];
  const ours = (engine) => () => {
    const { seconds, stdout } = timed(process.execPath, [RVLAB, ...command, '--engine', engine]);
    if (JSON.parse(stdout).memory['0x80100000'] !== RESULTS[name]) throw new Error(`${name} gave a wrong result`);
    return seconds;
  };
  // Running free, QEMU's timer follows the host's clock, so the work of a scheduler would not be the same.
  const qemu = (mode) => () =>
    name === 'switching' && mode === 'free'
      ? NaN
      : timed('bash', [join(import.meta.dirname, 'qemu'), name, mode]).seconds;
  const [seconds, counted, free] = mediansOf(Number(rounds), [ours('auto'), qemu('counted'), qemu('free')]);
  rows[name] = {
    'RV Lab (s)': rounded(seconds),
    'QEMU counted (s)': rounded(counted),
    'QEMU free (s)': rounded(free),
    'to counted': rounded(seconds / counted),
    'to free': rounded(seconds / free),
    'interpreter (s)': rounded(ours('interpreter')()),
    'resident (MB)': Math.round(measureRvlab(command).megabytes),
  };
}
console.table(rows);

const shortRun = [RVLAB, 'run', join(ROOT, 'configs/task1-systemcalls.json'), '--max-cycles', '10000'];
const [bare, task] = mediansOf(
  21,
  [['-e', '0'], shortRun].map((args) => () => timed(process.execPath, args).seconds),
);
console.log(`10,000 cycles of task 1 take ${Math.round(1000 * (task - bare))} ms more than node -e 0.`);
