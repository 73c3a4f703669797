import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

export const ROOT = join(import.meta.dirname, '../..');
export const RVLAB = join(ROOT, 'dist/rvlab.js');

export const sampleConfig = (name) => join(ROOT, 'configs', `${name}.json`);
export const sampleProgram = (name) => join(ROOT, 'programs/public', `${name}.s`);

/** Objects are written as JSON. */
export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    const isRaw = typeof content === 'string' || content instanceof Uint8Array;
    writeFileSync(join(folder, name), isRaw ? content : JSON.stringify(content, null, 2));
  }
}

/** A folder with these files, removed after the test. */
export function folderWith(files = {}, atEnd = onTestFinished) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'rvlab-')));
  atEnd(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

/** The files of a project: `os.s`, one file per user program at 0x4000000, 0x8000000 and so on, and `config.json`. */
export function projectFiles(os, users = {}, config = {}) {
  const user_programs = Object.keys(users).map((name, index) => ({
    name,
    file: `${name}.s`,
    address: 0x4000000 * (index + 1),
  }));
  return {
    'config.json': JSON.stringify({ os_program_file: 'os.s', user_programs, ...config }, null, 2),
    'os.s': os,
    ...Object.fromEntries(Object.entries(users).map(([name, text]) => [`${name}.s`, text])),
  };
}

/** The line, counted from 1, on which `fragment` first stands. */
export function lineOf(text, fragment) {
  if (!text.includes(fragment)) throw new Error(`No line holds '${fragment}'`);
  return text.slice(0, text.indexOf(fragment)).split('\n').length;
}

/** All that `rvlab run` says of a run with no finding. */
export const ONLY_STANDING = /^rvlab: (Halted|Reached the cycle limit) after [^\n]*\n$/;
