import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/files';

export const GUIDE = readFileSync(join(ROOT, 'docs/teaching.md'), 'utf8');

/** The files that the guide for teachers tells its reader to write. */
export const GUIDE_FILES = Object.fromEntries(
  [...GUIDE.split('## Try it')[0].matchAll(/^`(\S+\.(?:s|json))`[^]*?```\w+\n([^]*?)```/gm)].map(([, name, text]) => [
    name,
    text,
  ]),
);

/** A course of one task, whose config is `task.json`. */
export const courseWith = (checks, task = {}, top = {}) => ({
  format: 1,
  name: 'Course',
  ...top,
  tasks: [{ id: 'task', config: 'task.json', points: 4, ...task, checks }],
});
