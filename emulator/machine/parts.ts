import type { Board } from '../../base/board/board';
import type { Image } from '../../base/board/image';
import type { Hart } from '../hart/hart';
import type { Bus } from '../memory/bus';
import type { CodeMemory } from '../memory/code-memory';
import type { DataMemory } from '../memory/data-memory';

/** A machine, as the helpers of its run loop see it. */
export interface Parts {
  readonly image: Image;
  readonly board: Board;
  readonly hart: Hart;
  readonly code: CodeMemory;
  readonly memory: DataMemory;
  readonly bus: Bus;
}
