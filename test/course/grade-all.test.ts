import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { gradeAll } from '../../course/grading/grade-all';
import { startRvlab } from '../support/cli';
import { folderWith } from '../support/files';
import { submission, zipOf } from '../support/submissions';

/** Does what the submission is called. */
const WORKER = `
const { parentPort } = require('node:worker_threads');
parentPort.on('message', ({ submission: { name }, steps }) => {
  const end = Date.now() + 900;
  while (name === 'stuck');
  while (name === 'slow' && Date.now() < end) Atomics.add(steps, 0, 1);
  if (name === 'asleep') Atomics.wait(steps, 0, 0, 900);
  if (name === 'gone') process.exit();
  parentPort.postMessage({ grade: { submission: name } });
});`;

async function outcomesOf(names, options) {
  const workerFile = join(folderWith({ 'worker.js': WORKER }), 'worker.js');
  const submissions = names.map((name) => ({ name, path: name, files: new Map() }));
  const graded = await gradeAll(submissions, { workerFile, stuckSeconds: 0.4, ...options });
  return graded.map(({ grade }) => grade.error ?? grade.submission);
}

it('a worker that gets no further costs only its own row', async () => {
  expect(await outcomesOf(['stuck', 'gone', 'a'])).toEqual([
    'Grading was given up: it got no further.',
    'Grading was given up: its thread has ended.',
    'a',
  ]);
});

it.each(['slow', 'asleep'])('a worker that is only %s is left to finish', async (name) => {
  expect(await outcomesOf([name])).toEqual([name]);
});

it('an abort waits for no worker, and gives the rows that are done', async () => {
  const abort = new AbortController();
  const options = { stuckSeconds: Infinity, signal: abort.signal, onProgress: () => abort.abort() };
  expect(await outcomesOf(['a', 'stuck', 'stuck'], options)).toEqual(['a']);
});

it.skipIf(process.platform === 'win32')(
  'Ctrl+C prints and writes the rows that are done',
  { tags: ['long'] },
  async () => {
    const unlike = (index) => Object.entries(submission()).map(([path, text]) => [path, `${text}\n.word ${index}`]);
    const zips = Array.from({ length: 60 }, (_, index) => [
      `class/s${index}.zip`,
      zipOf(Object.fromEntries(unlike(index))),
    ]);
    const cwd = folderWith(Object.fromEntries(zips));
    const { child, output, status } = startRvlab(['grade', 'class', '--json', '--csv', 'out.csv'], { cwd });
    child.stderr.once('data', () => child.kill('SIGINT'));
    expect(await status).toBe(130);
    const names = JSON.parse(output.stdout).map((grade) => grade.submission);
    expect(names.length).toBeGreaterThanOrEqual(6);
    expect(readFileSync(join(cwd, 'out.csv'), 'utf8').match(/^s\d+/gm)).toEqual(names);
    expect(output.stderr).toContain(`Grading was interrupted, so these are only ${names.length} of 60 submissions.`);
  },
);
