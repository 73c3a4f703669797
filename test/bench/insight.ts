// Makes seeded one-line slips in every sound kernel, and counts how often the first failed check names the slip's line.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { SourceText } from '../../base/text/source-text';
import { Checker } from '../../course/checks/run-checks';
import { taskOf, TASKS } from '../../course/tasks';
import { disk } from '../../host/disk';
import { loadProject } from '../../toolchain/project/load-project';
import { KINDS, randomFrom, slipIn } from './slips';

const option = (name, fallback) =>
  Number(process.argv.find((word) => word.startsWith(`--${name}=`))?.split('=')[1] ?? fallback);
const [PER_KIND, SEED, SLIPS] = [option('each', 5), option('seed', 7), option('slips', 1)];

const STYLES = 'test/course/kernels';
const CORRECT_KERNELS = [
  ...TASKS.map(({ id }) => `programs/public/os/${id}.s`),
  ...readdirSync(STYLES).map((file) => `${STYLES}/${file}`),
].map((path) => {
  const name = basename(path, '.s');
  return { name, task: name.split('-')[0], text: readFileSync(path, 'utf8') };
});

function checkKernel(task, text) {
  const config = readdirSync('configs').find((file) => file.endsWith(`-${task}.json`));
  const read = (path) => (basename(path) === `${task}.s` ? new SourceText(path, text) : disk.read(path));
  const project = loadProject(resolve('configs', config), { ...disk, read });
  return new Checker(project, taskOf(project)).runAll();
}

function* mutants(text, random) {
  for (const kind of KINDS) {
    const seen = new Set();
    for (let tries = 0; tries < 200 && seen.size < PER_KIND; tries++) {
      let slip = slipIn(text, kind, random);
      if (!slip || seen.size === seen.add(slip.text).size) continue;
      for (let count = 1; count < SLIPS;) {
        const next = slipIn(slip.text, random.pick(KINDS), random);
        if (next) [slip, count] = [{ ...slip, text: next.text, lines: [...slip.lines, ...next.lines] }, count + 1];
      }
      yield { kind, ...slip };
    }
  }
}

const rows = CORRECT_KERNELS.flatMap(({ name, task, text }, index) =>
  [...mutants(text, randomFrom(1000 * SEED + index))].flatMap((slip) => {
    const start = performance.now();
    const { checks } = checkKernel(task, slip.text);
    const failure = checks.find(({ passed }) => !passed);
    const isHit = slip.lines.some((line) => Math.abs(line - failure?.line) <= 1);
    const change = `${name}:${slip.lines[0]} ${slip.before.trim()} => ${slip.text.split('\n')[slip.lines[0] - 1].trim()}`;
    if (process.argv.includes('--list') && !isHit && checks[0].passed)
      console.log(`${change}\n  ${failure?.message ?? 'passes'}`);
    return checks[0].passed
      ? { kind: slip.kind, fails: failure !== undefined, isHit, ms: performance.now() - start }
      : [];
  }),
);

function summary(group) {
  const failing = group.filter(({ fails }) => fails);
  const named = failing.filter(({ isHit }) => isHit).length;
  return {
    slips: group.length,
    'fail a check': failing.length,
    'line named': named,
    share: `${Math.round((100 * named) / failing.length)}%`,
    'slowest, ms': Math.round(Math.max(...group.map(({ ms }) => ms))),
  };
}

console.table(
  Object.fromEntries([
    ...KINDS.map((kind) => [kind, summary(rows.filter((row) => row.kind === kind))]),
    ['all', summary(rows)],
  ]),
);
