import type { Image } from '../../base/board/image';
import { CourseBoard } from '../boards/course/board';
import type { KeyInput } from '../boards/devices/keyboard';
import { Machine, type MachineOptions } from './machine';

export type CourseMachine = Machine<CourseBoard>;

export function courseMachine(image: Image, options: MachineOptions & Partial<KeyInput> = {}): CourseMachine {
  return new Machine(image, new CourseBoard(image, options), options);
}

/** The pixel display's colours, in the editions that have one. */
export function screenOf(machine: Machine): number[] | undefined {
  const { board } = machine;
  return (board instanceof CourseBoard ? board.pixels : undefined)?.screen((address) => machine.peek(address));
}
