// Runs each job at a large size and at ten times that, and prints how time and memory grow beyond an empty run's.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { AWKWARD_SOURCES, repeated } from './awkward-sources.mjs';
import { measureRvlab, median } from './measure.mjs';

const HALT = '\nhalt: j halt';

const config = (more) => JSON.stringify({ os_program_file: 'os.S', portability_warnings: false, ...more });
const ECHO = `la t0, keyboard_ready
  wait: lw t1, 0(t0); beqz t1, wait; lw t1, 4(t0); sw t1, 12(t0); addi a0, a0, -1; bnez a0, wait`;

const JOBS = {
  'lines of source': [10_000, (n) => ({ os: repeated(n, (i) => `label${i}: addi a0, a0, 1`) })],
  'macro calls': [5000, (n) => ({ os: `.macro up r\naddi \\r, \\r, 1\n.endm\n${repeated(n, () => 'up a0')}` })],
  'words of initial memory': [
    20_000,
    (n) => ({
      more: {
        initial_memory: Object.fromEntries(Array.from({ length: n }, (_, i) => [`0x${(4 * i).toString(16)}`, 1])),
      },
    }),
  ],
  'pages written': [
    10_000,
    (n) => ({ os: `li a0, ${n}; lui a2, 1\nloop: sw a0, 0(a1); add a1, a1, a2; addi a0, a0, -1; bnez a0, loop` }),
  ],
  'keys echoed': [50_000, (n) => ({ os: `li a0, ${n}\n${ECHO}`, more: { keyboard_delay: 30 }, input: 'k'.repeat(n) })],
  ...Object.fromEntries(
    Object.entries(AWKWARD_SOURCES).flatMap(([name, make]) => [
      [`lint: ${name}`, [6000, (n) => ({ os: make(n), more: { portability_warnings: true }, command: 'lint' })]],
      [`lint, plain: ${name}`, [6000, (n) => ({ os: make(n), more: { board: 'plain' }, command: 'lint' })]],
    ]),
  ),
};

const folder = mkdtempSync(join(tmpdir(), 'rvlab-'));
writeFileSync(join(folder, 'part.s'), 'nop');
function measure({ os = '', more, input = '', command = 'run' }) {
  writeFileSync(join(folder, 'os.S'), os + HALT);
  writeFileSync(join(folder, 'config.json'), config(more));
  const runs = [1, 2, 3].map(() => measureRvlab([command, join(folder, 'config.json')], input));
  return ['seconds', 'megabytes'].map((name) => median(runs.map((run) => run[name])));
}

const empty = measure({});
const rows = {};
for (const [name, [size, make]] of Object.entries(JOBS)) {
  const [small, large] = [size, 10 * size].map((n) => measure(make(n)).map((value, index) => value - empty[index]));
  rows[`${size} ${name}`] = {
    seconds: Number(small[0].toFixed(2)),
    'at 10 times': Number(large[0].toFixed(2)),
    MB: Math.round(small[1]),
    'MB at 10 times': Math.round(large[1]),
  };
}
console.table(rows);
rmSync(folder, { recursive: true });
