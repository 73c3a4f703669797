import { lastAtMost } from '../../base/support/search';
import { Page } from '../memory/data-memory';
import type { Snapshot } from './snapshot';

/** Something outside the machine that has to go back in time with it. */
export interface Companion<State = unknown> {
  /** The result is never changed. */
  save(): State;
  restore(state: State): void;
  /** An estimate of what a saved state takes up on the host. */
  bytesOf(state: State): number;
}

export interface Checkpoint {
  readonly cycle: number;
  readonly machine: Snapshot;
  readonly companion: { readonly state: unknown; readonly bytes: number };
  /** The state after an edit, or at reset. Running cannot reproduce it, so it is never dropped. */
  readonly isEdit: boolean;
}

/** Estimates of what the host needs, besides the pages themselves. */
const BYTES_PER_CHECKPOINT = 2500;
const BYTES_PER_PAGE_ENTRY = 40;
const BYTES_PER_PAGE = Page.Size + 200;

/** Neighbours share the pages that did not change between them. */
function addedBytes(checkpoint: Checkpoint, previous: Checkpoint | undefined): number {
  const { memory } = checkpoint.machine;
  let bytes = BYTES_PER_CHECKPOINT + checkpoint.companion.bytes;
  if (memory === previous?.machine.memory) return bytes;
  for (const [page, content] of memory)
    bytes += BYTES_PER_PAGE_ENTRY + (previous?.machine.memory.get(page) === content ? 0 : BYTES_PER_PAGE);
  return bytes;
}

/** Checkpoints in the order of their cycles, within a budget of bytes. */
export class Checkpoints {
  bytes = 0;
  private list: Checkpoint[] = [];
  private edits: number[] = [];

  constructor(private readonly budget: number) {}

  /** The last one at or before a cycle. There always is one, at reset. */
  at(cycle: number): Checkpoint {
    return this.list[Math.max(0, this.indexAt(cycle))];
  }

  nextEditAfter(cycle: number): number {
    return this.edits[lastAtMost(this.edits.length, (index) => this.edits[index], cycle) + 1] ?? Infinity;
  }

  add(checkpoint: Checkpoint): void {
    const index = this.indexAt(checkpoint.cycle);
    const previous: Checkpoint | undefined = this.list[index];
    if (previous?.cycle === checkpoint.cycle) this.list[index] = checkpoint;
    else this.list.splice(index + 1, 0, checkpoint);
    if (checkpoint.isEdit && this.edits.at(-1) !== checkpoint.cycle) this.edits.push(checkpoint.cycle);
    this.bytes += addedBytes(checkpoint, previous);
    if (this.bytes > this.budget) this.thinAround(checkpoint.cycle);
  }

  dropAfter(cycle: number): void {
    if (this.indexAt(cycle) === this.list.length - 1) return;
    this.list.length = this.indexAt(cycle) + 1;
    this.edits = this.edits.filter((edit) => edit <= cycle);
    this.recount();
  }

  private indexAt(cycle: number): number {
    return lastAtMost(this.list.length, (index) => this.list[index].cycle, cycle);
  }

  private recount(): void {
    this.bytes = this.list.reduce((sum, checkpoint, index) => sum + addedBytes(checkpoint, this.list[index - 1]), 0);
  }

  /** Gaps may grow with the distance from the present, so the recent past stays the quickest to reach. */
  private thinAround(present: number): void {
    for (let spread = 2 ** -12; this.bytes > 0.7 * this.budget && spread < 2 ** 12; spread *= 2) {
      let kept = 0;
      this.list = this.list.filter(({ cycle, isEdit }) => {
        const keep = isEdit || cycle - kept >= spread * Math.abs(present - cycle);
        if (keep) kept = cycle;
        return keep;
      });
      this.recount();
    }
  }
}
