import { PLAIN_LAYOUT } from '../../../../base/board/plain/board';
import { COUNT_BLOCKS } from '../../../../base/board/plain/services';
import { Register } from '../../../../base/isa/registers';
import { type Request, Unserved } from './request';

function moveEnd({ board: { state } }: Request, end: number): void {
  [state.heapEnd, state.heapTop] = [end, Math.max(state.heapTop, end)];
}

const inWords = (bytes: number): number => 4 * Math.ceil(bytes / 4);

/** Gives the old end, if there is room. */
function grow(request: Request, bytes: number): number | undefined {
  const start = request.board.state.heapEnd;
  if (bytes < 0 || start + bytes > PLAIN_LAYOUT.heapTo) return undefined;
  moveEnd(request, start + inWords(bytes));
  return start;
}

export const sbrk = (request: Request): number => grow(request, request.argument(0)) ?? request.refuse(0);

export function brk(request: Request): number {
  const { spec, state } = request.board;
  const end = request.argument(0);
  if (end >= spec.heapStart && end <= PLAIN_LAYOUT.heapTo) moveEnd(request, end);
  return state.heapEnd;
}

/** The words before each block, by their distance from it. Venus has as many bytes there, so the addresses agree. */
const enum Header {
  Bytes = 24,
  LowMark = -24,
  Size = -20,
  IsFree = -16,
  NextFree = -12,
  HighMark = -4,
}

const MARK = 0x0b10c0de;

/** A walk of the free blocks gives up after so many, which also ends it if the program has damaged the list. */
const MOST_TRIED = 64;

/** `malloc` and its kin. All that is known of the blocks lies in the program's memory, so going backwards undoes it. */
class Blocks {
  constructor(private readonly request: Request) {}

  take(size: number): number {
    if (size <= 0) return 0;
    const { state, spec } = this.request.board;
    let block = this.reuse(size);
    if (block === undefined) {
      // Venus begins with a block of no size.
      const before = Header.Bytes * (state.heapEnd === spec.heapStart ? 2 : 1);
      const start = grow(this.request, before + size);
      if (start === undefined) return 0;
      block = start + before;
      for (const mark of [Header.LowMark, Header.HighMark]) this.set(block + mark, MARK);
      this.set(block + Header.Size, inWords(size));
    }
    this.set(block + Header.IsFree, 0);
    state.liveBlocks++;
    return block;
  }

  takeZeros(size: number): number {
    const { state } = this.request.board;
    const used = state.heapTop;
    const block = this.take(size);
    if (block !== 0 && block < used) this.request.put(block, new Uint8Array(size));
    return block;
  }

  free(block: number): number {
    const { board } = this.request;
    if (block === 0) return 0;
    if (!this.isBlock(block) || this.get(block + Header.IsFree) !== 0) {
      board.remark({ kind: this.isBlock(block) ? 'freed-twice' : 'no-block', address: block });
      return 0;
    }
    this.set(block + Header.IsFree, 1);
    this.set(block + Header.NextFree, board.state.firstFree);
    board.state.firstFree = block;
    board.state.liveBlocks--;
    return 0;
  }

  resize(old: number, size: number): number {
    const block = this.take(size);
    if (size !== 0 && block === 0) return 0;
    const { caller } = this.request;
    const kept = this.isBlock(old) ? Math.min(size, this.get(old + Header.Size)) : 0;
    for (let offset = 0; offset < kept; offset++) caller.storeByte(block + offset, caller.loadByte(old + offset));
    this.free(old);
    return block;
  }

  private reuse(size: number): number | undefined {
    const { state } = this.request.board;
    for (let [before, block, tried] = [0, state.firstFree, 0]; tried < MOST_TRIED && this.isBlock(block); tried++) {
      const next = this.get(block + Header.NextFree);
      if (this.get(block + Header.Size) >= size) {
        if (before === 0) state.firstFree = next;
        else this.set(before + Header.NextFree, next);
        return block;
      }
      [before, block] = [block, next];
    }
    return undefined;
  }

  private isBlock(block: number): boolean {
    const { spec, state } = this.request.board;
    const isInHeap = block >= spec.heapStart + Header.Bytes && block < state.heapEnd;
    return isInHeap && this.get(block + Header.LowMark) === MARK && this.get(block + Header.HighMark) === MARK;
  }

  private get(address: number): number {
    return [0, 1, 2, 3].reduce((word, byte) => word | (this.request.caller.loadByte(address + byte) << (8 * byte)), 0);
  }

  private set(address: number, word: number): void {
    this.request.put(address, new Uint8Array(Int32Array.of(word).buffer));
  }
}

export function allocate(request: Request): number {
  const [first, second, blocks] = [request.argument(0), request.argument(1), new Blocks(request)];
  switch (request.caller.registers[Register.A6]) {
    case 1:
      return blocks.take(first);
    case 2:
      return blocks.takeZeros(Math.imul(first, second));
    case 3:
      return blocks.resize(first, second);
    case 4:
      return blocks.free(first);
    case COUNT_BLOCKS:
      return request.board.state.liveBlocks;
    default:
      throw new Unserved({ kind: 'argument', service: request.name, register: Register.A6 });
  }
}
