import { COURSE_ISA, type Isa, standardIsa } from '../isa/isa';

export const BOARD_NAMES = ['course', 'plain', 'virt'] as const;
export type BoardName = (typeof BOARD_NAMES)[number];

export function howToChoose(board: BoardName): string {
  return `set "board": "${board}" in the launch, or use --board ${board}`;
}

export const isaOf = (board: BoardName): Isa => (board === 'virt' ? standardIsa() : COURSE_ISA);
