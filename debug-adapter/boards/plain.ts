import { hexWord } from '../../base/isa/numbers';
import { registerName } from '../../base/isa/registers';
import { count } from '../../base/support/wording';
import type { PlainMachine } from '../../emulator/machine/machines';
import type { Variable } from '../variables/variable';
import type { BoardView } from './view';

function variables({ board, hart }: PlainMachine): Variable[] {
  const { heapStart, dialect } = board.spec;
  return [
    {
      name: 'services',
      value: `those of ${dialect.title}, by their number in ${registerName(dialect.numberRegister)}`,
    },
    {
      name: 'heap',
      value: `${count(board.state.heapEnd - heapStart, 'byte')} from ${hexWord(heapStart)}`,
      pointsAt: heapStart,
    },
    { name: 'time', value: `${board.time('low', hart.cycle) >>> 0} ms`, summary: 'What the time service gives' },
    ...[...board.state.open].map(([descriptor, { name, offset }]) => ({
      name: `file ${descriptor}`,
      value: `${JSON.stringify(name)}, at byte ${offset}`,
    })),
  ];
}

export const PLAIN_VIEW: BoardView<PlainMachine> = {
  home: ({ board }) => board.spec.layout.data,
  variables,
  listens: ({ board: { tools, state } }) =>
    (tools !== undefined && tools.state.polledAt >= 0) || typeof state.terminal !== 'string',
};
