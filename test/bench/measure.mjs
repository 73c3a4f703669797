import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '../..');
export const RVLAB = join(ROOT, 'dist/rvlab.js');

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export const summary = (times) => ({
  'median (ms)': Number(median(times).toFixed(1)),
  'worst (ms)': Number(Math.max(...times).toFixed(1)),
});

/** Runs a whole process. */
export function timed(command, args, input = '') {
  const start = performance.now();
  const { status, output } = spawnSync(command, args, {
    input,
    maxBuffer: 2 ** 30,
    stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
  });
  // Status 1 says that there are findings.
  if (status !== 0 && !(status === 1 && args.includes('lint')))
    throw new Error(`${args.join(' ')} failed: ${output?.[2] ?? `there is no ${command}`}`);
  return { seconds: (performance.now() - start) / 1000, stdout: output[1], report: output[3] };
}

// Loaded before the command, this reports its peak of resident memory on a fourth stream.
const REPORT_MEMORY = `data:text/javascript,import { writeSync } from 'node:fs';
  process.on('exit', () => writeSync(3, String(process.resourceUsage().maxRSS)))`;

export function measureRvlab(args, input = '') {
  const { seconds, report } = timed(process.execPath, ['--import', REPORT_MEMORY, RVLAB, ...args], input);
  return { seconds, megabytes: Number(report) / 1024 };
}
