// Plants typical mistakes in sound C kernels, one at a time, and scores the first finding of each run.
//
//   node test/bench/c-mistakes.mjs [--list] [--keep DIR] [FOLDER…]
//
// A folder holds a kernel and its kernel.json. There, a mistake replaces the one `find` in its `file`. The right lines
// are those that it changes, and those where a `text` of `right` begins. For missing code, a message may instead match
// `says`. The kernels in c-kernels and their right lines were written by a model.
import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { parseArgs, promisify } from 'node:util';
import { RVLAB } from './measure.mjs';

const execute = promisify(execFile);

export const KERNELS = ['preemptive', 'cooperative'].map((name) => join(import.meta.dirname, 'c-kernels', name));
export const VERDICTS = ['explained', 'vague', 'misleading', 'silent'];

export function readKernel(folder) {
  const description = JSON.parse(readFileSync(join(folder, 'kernel.json'), 'utf8'));
  return { ...description, name: basename(resolve(folder)), folder };
}

/** The line on which the only occurrence of a text begins. */
function lineOf(source, text, where) {
  const at = source.indexOf(text);
  if (at < 0 || source.includes(text, at + 1)) throw new Error(`${where} must have ${JSON.stringify(text)} once.`);
  return source.slice(0, at).split('\n').length;
}

/** Changes the copy of a kernel in a folder, and returns the right lines. */
function plant({ name, file, find, replace, right = [] }, folder) {
  const read = (path) => readFileSync(join(folder, path), 'utf8');
  const source = read(file);
  const first = lineOf(source, find, `${name}: ${file}`);
  const [before, after] = [find.split('\n'), replace.split('\n')];
  if (before.length !== after.length) throw new Error(`${name} must keep the number of lines.`);
  writeFileSync(join(folder, file), source.split(find).join(replace));
  return [
    ...before.flatMap((text, index) => (text === after[index] ? [] : [{ file, line: first + index }])),
    ...right.map(({ file, text }) => ({ file, line: lineOf(read(file), text, `${name}: ${file}`) })),
  ];
}

/** Builds a copy of the kernel in a folder: with the mistake, or sound without one. */
export async function buildVariant(kernel, mistake, folder) {
  cpSync(kernel.folder, folder, { recursive: true });
  const right = mistake ? plant(mistake, folder) : [];
  await execute(kernel.compiler, [...kernel.flags, ...kernel.sources, '-o', 'kernel.elf'], { cwd: folder });
  return { elf: join(folder, 'kernel.elf'), right };
}

/** The JSON of `rvlab run`. */
export async function runVariant({ cycles, keys = '' }, elf) {
  const args = [RVLAB, 'run', elf, '--board', 'virt', '--json', '--max-cycles', String(cycles), '--keys', keys];
  // A broken kernel ends with any status, so only the lack of a report is a failure.
  const { stdout, stderr } = await execute(process.execPath, args, { maxBuffer: 2 ** 28 }).catch((error) => error);
  if (!stdout) throw new Error(`rvlab gave no report on ${elf}: ${stderr}`);
  return JSON.parse(stdout);
}

/** One of VERDICTS for the first finding of a run, which is undefined if it has none. */
export function score(finding, right, says) {
  if (!finding) return 'silent';
  const isRight = ({ file, line }) =>
    right.some((place) => place.line === line && basename(place.file) === basename(file ?? ''));
  if ([finding, ...(finding.alsoAt ?? [])].some(isRight)) return 'explained';
  if (finding.basis === 'cause') return 'misleading';
  return says && new RegExp(says, 'i').test(finding.message) ? 'explained' : 'vague';
}

/** Builds and runs the sound kernel and each mistake, two at a time, in `into`/KERNEL/NAME. */
export async function scoreKernel(kernel, into) {
  const variants = [undefined, ...kernel.mistakes];
  const waiting = variants.entries();
  const results = [];
  const work = async () => {
    for (const [index, mistake] of waiting) {
      const { elf, right } = await buildVariant(kernel, mistake, resolve(into, kernel.name, mistake?.name ?? 'sound'));
      const report = await runVariant(kernel, elf);
      const [finding] = report.findings;
      results[index] = { mistake, report, finding, verdict: score(finding, right, mistake?.says) };
    }
  };
  // Both must have ended before the caller removes the folder.
  const failure = (await Promise.allSettled([work(), work()])).find(({ status }) => status === 'rejected');
  if (failure) throw failure.reason;
  const [sound, ...mistakes] = results;
  return { sound, mistakes };
}

const describe = ({ code, basis, file, line, message }) =>
  `${file ? `${basename(file)}:${line} ` : ''}[${code}, ${basis}] ${message}`;

function tally(label, results) {
  const count = (verdict) => String(results.filter((result) => result.verdict === verdict).length).padStart(3);
  const counts = VERDICTS.map((verdict) => `${count(verdict)} ${verdict}`).join(' ');
  return `${label.padEnd(8)}${String(results.length).padStart(3)} mistakes: ${counts}`;
}

async function main() {
  const { values, positionals } = parseArgs({
    options: { list: { type: 'boolean' }, keep: { type: 'string' } },
    allowPositionals: true,
  });
  const into = values.keep ?? mkdtempSync(join(tmpdir(), 'rvlab-kernels-'));
  const all = [];
  try {
    for (const kernel of (positionals.length > 0 ? positionals : KERNELS).map(readKernel)) {
      const { sound, mistakes } = await scoreKernel(kernel, into);
      console.log(`${kernel.name}: the sound kernel got ${sound.finding ? describe(sound.finding) : 'no finding'}`);
      if (values.list)
        for (const { mistake, verdict, finding } of mistakes)
          console.log(
            `  ${verdict.padEnd(11)}${mistake.kind}/${mistake.name}${finding ? `: ${describe(finding)}` : ''}`,
          );
      all.push(...mistakes);
    }
  } finally {
    if (!values.keep) rmSync(into, { recursive: true, force: true });
  }
  for (const kind of new Set(all.map(({ mistake }) => mistake.kind))) {
    const results = all.filter(({ mistake }) => mistake.kind === kind);
    console.log(tally(kind, results));
  }
  console.log(tally('total', all));
}

if (process.argv[1] === import.meta.filename) await main();
