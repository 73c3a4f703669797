// Runs the workloads on RV Lab and on QEMU, as whole processes and in turn. Usage: run.mjs [ROUNDS] [NAME...]
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { median, RVLAB } from './measure.mjs';

const RESULTS = { arithmetic: 191870851, sieve: 4709880, calls: 24157817, switching: 1000000 };
const [rounds = '3', ...chosen] = process.argv.slice(2);

function timed(command, args) {
  const start = performance.now();
  const output = execFileSync(command, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  return { seconds: (performance.now() - start) / 1000, output };
}

const rows = {};
for (const name of chosen.length > 0 ? chosen : Object.keys(RESULTS)) {
  const [ours, theirs] = [[], []];
  let instructions;
  for (let round = 0; round < Number(rounds); round++) {
    const config = join(import.meta.dirname, `${name}.json`);
    const { seconds, output } = timed(process.execPath, [RVLAB, 'run', config, '--json', '--dump', '0x80100000:1']);
    const result = JSON.parse(output);
    if (result.memory['0x80100000'] !== RESULTS[name]) throw new Error(`${name} gave a wrong result`);
    instructions = result.instructions;
    ours.push(seconds);
    theirs.push(timed('bash', [join(import.meta.dirname, 'qemu'), name, 'counted']).seconds);
  }
  rows[name] = {
    'RV Lab (s)': Number(median(ours).toFixed(2)),
    'million instructions/s': Math.round(instructions / median(ours) / 1e6),
    'QEMU counted (s)': Number(median(theirs).toFixed(2)),
    ratio: Number((median(ours) / median(theirs)).toFixed(2)),
  };
}
console.table(rows);
