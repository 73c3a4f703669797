import type { Board } from '../../base/board/board';
import type { BoardName } from '../../base/board/boards';
import type { Image } from '../../base/board/image';
import type { PlainBoardSpec } from '../../base/board/plain/board';
import { CourseBoard } from '../boards/course/board';
import { KeyLog } from '../boards/devices/key-log';
import type { KeyInput } from '../boards/devices/keyboard';
import { PlainBoard } from '../boards/plain/board';
import { VirtBoard } from '../boards/virt/board';
import type { CourseMachine } from './course-machine';
import { Machine, type MachineOptions } from './machine';

export type PlainMachine = Machine<PlainBoard>;
export type VirtMachine = Machine<VirtBoard>;

export interface MachineOn extends Record<BoardName, Machine> {
  course: CourseMachine;
  plain: PlainMachine;
  virt: VirtMachine;
}

export const isCourse = (machine: Machine): machine is CourseMachine => machine.board instanceof CourseBoard;
export const isPlain = (machine: Machine): machine is PlainMachine => machine.board instanceof PlainBoard;
export const isVirt = (machine: Machine): machine is VirtMachine => machine.board instanceof VirtBoard;

type Script = KeyInput['script'];

const MAKERS: Record<BoardName, (image: Image, script: Script) => Board> = {
  course: (image, script) => new CourseBoard(image, { script }),
  plain(image, script) {
    const spec = image.board as PlainBoardSpec;
    // Time stands still while a service waits, so keys for later cycles would never come.
    return new PlainBoard(
      spec,
      logOf(script, (cycle) => (spec.pollsKeys ? cycle : 0)),
    );
  },
  virt: (_, script) => new VirtBoard(logOf(script, (cycle) => cycle - 1)),
};

function logOf(script: Script, typedAt: (cycle: number) => number): KeyLog {
  const log = new KeyLog();
  for (const { cycle, byte } of script.toSorted((a, b) => a.cycle - b.cycle))
    log.append(Uint8Array.of(byte), typedAt(cycle));
  return log;
}

/** A machine with the board that the image is for. */
export function machineFor(image: Image, options: MachineOptions & { readonly script?: Script } = {}): Machine {
  return new Machine(image, MAKERS[image.board.name](image, options.script ?? []), options);
}
