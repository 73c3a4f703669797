import type { Image } from '../../base/board/image';
import { CourseBoard } from '../boards/course/board';
import type { KeyInput } from '../boards/devices/keyboard';
import { Machine, type MachineOptions } from './machine';

export type CourseMachine = Machine<CourseBoard>;

export function courseMachine(image: Image, options: MachineOptions & Partial<KeyInput> = {}): CourseMachine {
  return new Machine(image, new CourseBoard(image, options), options);
}
