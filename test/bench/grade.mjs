// Grades a class of 300 zips, made of the correct kernels in all their styles. Every third has a line missing in each.
// With `copies` after the size, all are the same, with a line missing in each kernel.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { ROOT, RVLAB } from './measure.mjs';

const STYLES = join(ROOT, 'test/course/kernels');
const SIZE = Number(process.argv[2] ?? 300);
const folder = mkdtempSync(join(tmpdir(), 'rvlab-'));

for (let row = 0; row < SIZE; row++) {
  const student = process.argv[3] === 'copies' ? 9 : row;
  const files = ['systemcalls', 'polling', 'interrupts', 'processswitch', 'cloning'].map((task) => {
    const styles = readdirSync(STYLES).filter((name) => name.startsWith(task));
    const lines = readFileSync(join(STYLES, styles[student % styles.length]), 'utf8').split('\n');
    if (Math.floor(student / 3) % 3 === 0) lines.splice((7 * student) % lines.length, 1);
    return [`programs/public/os/${task}.s`, strToU8(`${lines.join('\n')}# ${student}\n`)];
  });
  writeFileSync(join(folder, `${row}.zip`), zipSync(Object.fromEntries(files)));
}
const start = performance.now();
const grades = JSON.parse(
  spawnSync(process.execPath, [RVLAB, 'grade', '--json', folder], { maxBuffer: 2 ** 30 }).stdout,
);
console.log(
  `${grades.length} submissions in ${((performance.now() - start) / 1000).toFixed(1)} s; ${grades.filter(({ passed }) => passed).length} pass everything.`,
);
rmSync(folder, { recursive: true });
