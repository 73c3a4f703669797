// Makes seeded faults in sound kernels, and counts what the checks say of them, and how often that is wrong.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { checkText, SOUND_KERNELS } from '../course/sound-kernels';
import { FAULT_KINDS, faultsIn } from './faults';
import { KINDS, randomFrom } from './slips';

const words = isMainThread ? process.argv : workerData.words;
const option = (name) => words.find((word) => word.startsWith(`--${name}=`))?.split('=')[1];
const [EACH, SEED] = [Number(option('each') ?? 5), Number(option('seed') ?? 7)];

const kernelsIn = (style) =>
  readdirSync(`test/bench/kernels/${style}`).map((file) => {
    const [edition, task] = file.split('.');
    return { edition, task, style, text: readFileSync(`test/bench/kernels/${style}/${file}`, 'utf8') };
  });

const KERNELS = (words.includes('--held-out') ? kernelsIn('held-out') : [...SOUND_KERNELS, ...kernelsIn('seen')])
  .map((kernel, index) => ({ ...kernel, index, name: `${kernel.edition} ${kernel.task} ${kernel.style}` }))
  .filter(({ name }) => name.includes(option('only') ?? ''));

function rowsOf({ edition, task, text, index, name }) {
  const isSound = (other) => checkText(edition, task, other, 0).passed;
  if (!isSound(text)) throw new Error(`${name} fails a check as it is.`);
  return [...faultsIn(text, EACH, randomFrom(1000 * SEED + index), isSound)].flatMap((fault) => {
    const start = performance.now();
    const { checks } = checkText(edition, task, fault.text);
    const failures = checks.filter(({ passed, blockedBy }) => !passed && blockedBy === undefined);
    return checks[0].passed ? { ...fault, kernel: name, failures, ms: performance.now() - start } : [];
  });
}

const isRight = ({ right }, { line }) => right.includes(line);
const wrongCauses = (row) => row.failures.filter((failure) => failure.basis === 'cause' && !isRight(row, failure));

function summary(group) {
  const failing = group.filter(({ failures }) => failures.length > 0);
  const share = (test) =>
    `${Math.round((100 * failing.filter((row) => test(row.failures[0], row)).length) / failing.length)}%`;
  const causes = failing.flatMap(({ failures }) => failures.filter(({ basis }) => basis === 'cause'));
  return {
    failing: `${failing.length} of ${group.length}`,
    ...Object.fromEntries(
      ['cause', 'path', 'symptom'].map((basis) => [basis, share((first) => first.basis === basis)]),
    ),
    'wrong causes': `${failing.flatMap(wrongCauses).length} of ${causes.length}`,
    'first line right': share((first, row) => isRight(row, first) || row.routine?.includes(first.line)),
    'slowest, ms': Math.round(Math.max(0, ...group.map(({ ms }) => ms))),
  };
}

function report(rows) {
  for (const row of words.includes('--list') ? rows : []) {
    const miss = wrongCauses(row).at(0) ?? row.failures.at(0);
    if (!miss || !isRight(row, miss)) console.log(`${row.kernel}:${row.what}\n  ${miss?.message ?? 'passes'}`);
  }
  if (option('save')) writeFileSync(option('save'), JSON.stringify(rows));
  const of = (...kinds) => summary(rows.filter(({ kind }) => kinds.includes(kind)));
  console.table({
    ...Object.fromEntries(FAULT_KINDS.map((kind) => [kind, of(kind)])),
    'all one-line slips': of(...KINDS),
  });
}

if (isMainThread) {
  const threads = Number(option('threads') ?? availableParallelism());
  const work = (share) =>
    new Promise((resolve, reject) =>
      new Worker(process.argv[1], { workerData: { words, share, threads } })
        .once('message', resolve)
        .once('error', reject),
    );
  void Promise.all(Array.from({ length: threads }, (_, share) => work(share))).then((lists) => report(lists.flat()));
} else {
  parentPort.postMessage(KERNELS.filter((_, index) => index % workerData.threads === workerData.share).flatMap(rowsOf));
}
