import type { Image } from '../../base/board/image';
import { CourseBoard } from '../boards/course/board';
import type { KeyInput } from '../boards/devices/keyboard';
import { PlainBoard } from '../boards/plain/board';
import { type CourseMachine, courseMachine } from './course-machine';
import { Machine, type MachineOptions } from './machine';

export type PlainMachine = Machine<PlainBoard>;

export const isCourse = (machine: Machine): machine is CourseMachine => machine.board instanceof CourseBoard;
export const isPlain = (machine: Machine): machine is PlainMachine => machine.board instanceof PlainBoard;

/** A machine with the board that the image is for. */
export function machineFor(image: Image, options: MachineOptions & Partial<Pick<KeyInput, 'script'>> = {}): Machine {
  if (image.board.name === 'course') return courseMachine(image, options);
  const machine = new Machine(image, new PlainBoard(image.board), options);
  // Time stands still while a program waits here, so keys for later cycles would never come.
  const script = options.script?.toSorted((a, b) => a.cycle - b.cycle) ?? [];
  machine.type(Uint8Array.from(script, ({ byte }) => byte));
  return machine;
}
