import { hexWord } from '../../base/isa/numbers';
import { count } from '../../base/support/wording';
import type { PlainMachine } from '../../emulator/machine/machines';
import type { Variable } from '../variables/variable';
import type { BoardView } from './view';

function variables({ board, hart }: PlainMachine): Variable[] {
  const { heapStart, convention } = board.spec;
  return [
    { name: 'services', value: `by their number in ${convention}` },
    {
      name: 'heap',
      value: `${count(board.state.heapEnd - heapStart, 'byte')} from ${hexWord(heapStart)}`,
      pointsAt: heapStart,
    },
    { name: 'time', value: `${board.time('low', hart.cycle) >>> 0} ms`, summary: 'What the time service gives' },
  ];
}

export const PLAIN_VIEW: BoardView<PlainMachine> = { variables, listens: () => false };
