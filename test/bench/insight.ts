// Makes seeded one-line slips in every sound kernel, and counts how often the first failed check names the slip's line.
import { checkText, SOUND_KERNELS } from '../course/sound-kernels';
import { KINDS, randomFrom, slipIn } from './slips';

const option = (name, fallback) =>
  Number(process.argv.find((word) => word.startsWith(`--${name}=`))?.split('=')[1] ?? fallback);
const [PER_KIND, SEED, SLIPS] = [option('each', 5), option('seed', 7), option('slips', 1)];

const EDITION = option('edition', 2024);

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

const rows = SOUND_KERNELS.filter(({ edition }) => Number(edition) === EDITION).flatMap(
  ({ edition, task, style, text }, index) =>
    [...mutants(text, randomFrom(1000 * SEED + index))].flatMap((slip) => {
      const start = performance.now();
      const { checks } = checkText(edition, task, slip.text);
      const failure = checks.find(({ passed }) => !passed);
      const isHit = slip.lines.some((line) => Math.abs(line - failure?.line) <= 1);
      const change = `${task} ${style}:${slip.lines[0]} ${slip.before.trim()} => ${slip.text.split('\n')[slip.lines[0] - 1].trim()}`;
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
