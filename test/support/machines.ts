import { readFileSync } from 'node:fs';
import { relative, resolve } from 'node:path';
import { expect } from 'vitest';
import { csrNamed } from '../../base/isa/csrs';
import { registerNumber } from '../../base/isa/registers';
import { isError } from '../../base/text/problems';
import { SourceText } from '../../base/text/source-text';
import { CourseBoard } from '../../emulator/boards/course/board';
import { takeSnapshot } from '../../emulator/history/snapshot';
import { Machine } from '../../emulator/machine/machine';
import { runTraced } from '../../emulator/machine/trace';
import { imageOf } from '../../toolchain/project/image';
import { loadProject } from '../../toolchain/project/load-project';
import { projectFiles, sampleProgram } from './files';

export const VIRTUAL_ROOT = resolve('/project');

/** Loads from files that exist only in this object. */
export function loadVirtual(files, target = 'config.json', options = {}) {
  const textAt = (path) => files[relative(VIRTUAL_ROOT, path).replaceAll('\\', '/')];
  const access = { isFile: (path) => textAt(path) !== undefined, read: (path) => new SourceText(path, textAt(path)) };
  return loadProject(
    [target].flat().map((name) => resolve(VIRTUAL_ROOT, name)),
    access,
    options,
  );
}

export const sampleText = (name) => readFileSync(sampleProgram(name), 'utf8');

export class TestMachine extends Machine {
  project;
  shown = [];

  constructor(project, keysAt = {}, engine = 'auto') {
    expect(project.problems.filter(isError).map(({ message }) => message)).toEqual([]);
    const script = Object.entries(keysAt).map(([cycle, key]) => ({ cycle: Number(cycle), byte: key.charCodeAt(0) }));
    const image = imageOf(project);
    super(image, new CourseBoard(image, { script }), { engine });
    this.project = project;
    this.board.display.onByte = (byte) => this.shown.push(byte);
  }

  get text() {
    return Buffer.from(this.shown).toString('utf8');
  }

  /** A register or CSR, unsigned. */
  get(name) {
    const csr = csrNamed(name);
    return (csr ? this.hart.csrs.read(csr.number) : this.hart.registers[registerNumber(name)]) >>> 0;
  }

  trace(limit) {
    const lines = [];
    runTraced(this, limit, (line) => lines.push(line));
    return lines;
  }
}

/** Everything in which two machines can differ. */
export function wholeState(machine) {
  const { memory, ...snapshot } = takeSnapshot(machine);
  const { calls } = machine.hart;
  return {
    ...snapshot,
    pages: Object.fromEntries([...memory].map(([page, bytes]) => [page, Buffer.from(bytes).toString('latin1')])),
    calls: JSON.stringify(Array.from({ length: calls?.depth ?? 0 }, (_, depth) => calls.callAt(depth))),
    nextEvent: machine.board.nextEvent,
    text: machine.text,
  };
}

export function boot(os, { users = {}, config = {}, keysAt = {} } = {}) {
  return new TestMachine(loadVirtual(projectFiles(os, users, config)), keysAt);
}

/** Runs a snippet to a halt that is added after it. */
export function runSnippet(os, options) {
  const machine = boot(`${os}\nend_of_snippet: j end_of_snippet`, options);
  expect(machine.run(1_000_000)).toBe('halted');
  return machine;
}
