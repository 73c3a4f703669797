import type { Image } from '../../base/board/image';
import { CourseBoard } from '../boards/course/board';
import { KeyLog } from '../boards/devices/key-log';
import type { KeyInput } from '../boards/devices/keyboard';
import { PlainBoard } from '../boards/plain/board';
import { VirtBoard } from '../boards/virt/board';
import { type CourseMachine, courseMachine } from './course-machine';
import { Machine, type MachineOptions } from './machine';

export type PlainMachine = Machine<PlainBoard>;
export type VirtMachine = Machine<VirtBoard>;

export const isVirt = (machine: Machine): machine is VirtMachine => machine.board instanceof VirtBoard;
export const isCourse = (machine: Machine): machine is CourseMachine => machine.board instanceof CourseBoard;
export const isPlain = (machine: Machine): machine is PlainMachine => machine.board instanceof PlainBoard;

/** A machine with the board that the image is for. */
export function machineFor(image: Image, options: MachineOptions & Partial<Pick<KeyInput, 'script'>> = {}): Machine {
  if (image.board.name === 'course') return courseMachine(image, options);
  const log = new KeyLog();
  for (const { cycle, byte } of options.script?.toSorted((a, b) => a.cycle - b.cycle) ?? [])
    // Time stands still while a program waits on the plain board, so keys for later cycles would never come.
    log.append(Uint8Array.of(byte), image.board.name === 'plain' ? 0 : cycle - 1);
  return new Machine(
    image,
    image.board.name === 'plain' ? new PlainBoard(image.board, log) : new VirtBoard(log),
    options,
  );
}
