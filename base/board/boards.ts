import type { Isa } from '../isa/isa';
import { COURSE_BOARD } from './course-board';
import { PLAIN_BOARD } from './plain-board';
import { VIRT_BOARD } from './virt-board';

/** What every layer may know of a board. Those that need more have a folder `boards/`, with a file for each. */
export interface BoardFacts {
  readonly isa: () => Isa;
  /** Without one there are no traps and no modes, the board itself answers `ecall`, and a task's checks are exercises. */
  readonly hasKernel: boolean;
  /** Where its one program lies. A board without this has several, and takes them and its devices from the config. */
  readonly codeAddress?: number;
  /** Where its programs usually have their data. */
  readonly dataAddress: number;
  /** The cycles of one second, if programs count on real time. */
  readonly cyclesPerSecond?: number;
}

const BOARDS = {
  course: COURSE_BOARD,
  plain: PLAIN_BOARD,
  virt: VIRT_BOARD,
} satisfies Record<string, BoardFacts>;

export type BoardName = keyof typeof BOARDS;
export const BOARD_NAMES = Object.keys(BOARDS) as readonly BoardName[];

export const factsOf = ({ board }: { readonly board: BoardName }): BoardFacts => BOARDS[board];

/** Whether the config's edition, devices and user programs count. */
export const followsConfig = (on: { readonly board: BoardName }): boolean => factsOf(on).codeAddress === undefined;

export function howToChoose(board: BoardName): string {
  return `set "board": "${board}" in the launch, or use --board ${board}`;
}
