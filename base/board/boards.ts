import { COURSE_BOARD } from './course-board';
import type { BoardFacts } from './facts';
import { PLAIN_BOARD } from './plain/board';
import { VIRT_BOARD } from './virt-board';

const BOARDS = {
  course: COURSE_BOARD,
  plain: PLAIN_BOARD,
  virt: VIRT_BOARD,
} satisfies Record<string, BoardFacts>;

export type BoardName = keyof typeof BOARDS;
export const BOARD_NAMES = Object.keys(BOARDS) as readonly BoardName[];

export const factsOf = ({ board }: { readonly board: BoardName }): BoardFacts => BOARDS[board];

export const followsConfig = (on: { readonly board: BoardName }): boolean => factsOf(on).followsConfig;

export function howToChoose(board: BoardName): string {
  return `set "board": "${board}" in the launch, or use --board ${board}`;
}
