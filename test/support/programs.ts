import { expect } from 'vitest';
import { watchRun } from '../../analysis/findings/findings';
import { isError } from '../../base/text/problems';
import { isEnding } from '../../emulator/machine/machine';
import { machineFor } from '../../emulator/machine/machines';
import { imageOf } from '../../toolchain/project/image';
import { SourceMap } from '../../toolchain/project/source-map';
import { loadVirtual } from './machines';

/** `given` is the text of `main.s`, or files of which `targets` are run. */
export function loadProgram(given, { targets, ...choices } = {}) {
  const files = typeof given === 'string' ? { 'main.s': given } : given;
  return loadVirtual(files, targets ?? Object.keys(files)[0], choices);
}

/** Runs a program without a config, watched as by `rvlab run`. */
export function runProgram(given, { keys = '', cycles = 200_000, engine, ...options } = {}) {
  const project = loadProgram(given, options);
  expect(project.problems.filter(isError).map(({ message }) => message)).toEqual([]);
  const machine = machineFor(imageOf(project), { engine });
  const { findings } = watchRun(machine, new SourceMap(project));
  const shown = [];
  machine.board.display.onByte = (byte) => shown.push(byte);
  machine.type(keys);
  let stop;
  do {
    stop = machine.run(cycles);
    findings.update();
  } while (!isEnding(stop) && stop !== 'waiting' && stop !== 'cycle-limit');
  const [a0, a1, a2] = machine.hart.registers.slice(10);
  return { project, machine, stop, a0, a1, a2, text: Buffer.from(shown).toString(), findings: findings.list };
}

export const codesAndLines = ({ problems }) =>
  problems.map(({ code, source, span }) => `${code} ${source.lineOf(span.start) + 1}`);
