import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './files';

export const TUTORIAL = readFileSync(join(ROOT, 'docs/tutorial.md'), 'utf8');
export const TUTORIAL_KERNEL = /```asm\n([^]*?)```/.exec(TUTORIAL)[1];

/** Each as it is typed first, and as it is mended. */
export const MISTAKES = [
  ['lw ra, 8(zero)', 'lw ra, 12(zero)'],
  ['addi a0, a0, 4', 'addi a0, a0, 1'],
];
