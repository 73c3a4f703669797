export const BOARD_NAMES = ['course', 'plain'] as const;
export type BoardName = (typeof BOARD_NAMES)[number];

export function howToChoose(board: BoardName): string {
  return `set "board": "${board}" in the launch, or use --board ${board}`;
}
