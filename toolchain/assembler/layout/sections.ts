import type { AddressRange } from '../../../base/board/address-range';
import { hex } from '../../../base/isa/numbers';
import type { Item } from '../unit';

/** Until all sizes are known, each section lies this far from the last: right for differences, and for nothing else. */
const PROVISIONAL_SPACING = 2 ** 40;

/** Keeps provisional addresses exact. */
export const MAX_SECTIONS = 4000;

/** What is meant for debuggers and linkers, and is no part of the running program. */
const UNLOADED = /^\.(debug|note|comment|stab|gnu\.|llvm|riscv\.attributes)/;

export interface Section {
  readonly kind: 'code' | 'data' | 'unloaded';
  readonly start: number;
  size: number;
  alignment: number;
  /** The `.data` that has given it its address. */
  readonly fixedBy?: Item;
}

export const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;

/** The sections of a program. Those of one kind follow each other in the order in which they first appear. */
export class Sections {
  current: Section;
  private previous: Section;
  private readonly pushed: Section[] = [];
  private readonly first: Section;
  private readonly byName = new Map<string, Section>();
  private readonly floating: Section[] = [];
  private readonly fixed: Section[] = [];
  private starts: number[] = [];

  /** With `hasOneText`, all code stays in the order in which it is written, as for the course. */
  constructor(
    start: number,
    private readonly hasOneText: boolean,
  ) {
    this.current = this.previous = this.first = { kind: 'code', start, size: 0, alignment: 4 };
    this.byName.set('.text', this.first);
  }

  get address(): number {
    return this.current.start + this.current.size;
  }

  get isFull(): boolean {
    return this.floating.length + this.fixed.length > MAX_SECTIONS;
  }

  enter(name: string, flags = ''): void {
    const isCode = /^\.?(text|init)(?!_array)/.test(name) || flags.includes('x');
    const kind = isCode ? 'code' : UNLOADED.test(name) ? 'unloaded' : 'data';
    if (isCode && this.first.size === 0)
      for (const [key, section] of this.byName) if (section === this.first) this.byName.delete(key);
    let section = isCode && (this.hasOneText || this.first.size === 0) ? this.first : this.byName.get(name);
    if (!section) {
      section = { kind, start: (this.floating.length + 1) * PROVISIONAL_SPACING, size: 0, alignment: 4 };
      this.floating.push(section);
    }
    this.byName.set(name, section);
    this.go(section);
  }

  /** Later data goes on after this, as in RARS. */
  enterDataAt(start: number, fixedBy: Item): void {
    const section: Section = { kind: 'data', start, size: 0, alignment: 4, fixedBy };
    this.fixed.push(section);
    this.byName.set('.data', section);
    this.go(section);
  }

  push(): void {
    this.pushed.push(this.current);
  }

  /** Gives whether one was pushed. */
  pop(): boolean {
    const section = this.pushed.pop();
    if (section) this.go(section);
    return section !== undefined;
  }

  goBack(): void {
    this.go(this.previous);
  }

  /** Settles where each lies. Data follows the code unless `dataStart` is given. Gives the ranges of data. */
  place(dataStart?: number): { codeEnd: number; data: AddressRange[] } {
    const { first, floating } = this;
    const fixed = this.fixed.filter(({ size }) => size > 0).sort((a, b) => a.start - b.start);
    this.starts = floating.map(() => 0);
    const put = (kind: Section['kind'], from: number): number =>
      floating.reduce((end, section, index) => {
        if (section.kind !== kind) return end;
        let start = roundUp(end, section.alignment);
        for (const other of kind === 'data' ? fixed : [])
          if (other.start < start + section.size && start < other.start + other.size)
            start = roundUp(other.start + other.size, section.alignment);
        this.starts[index] = start;
        return start + section.size;
      }, from);
    const codeEnd = roundUp(put('code', first.start + first.size), 4);
    const from = dataStart ?? codeEnd;
    const end = put('data', from);
    fixed.forEach(({ start, size, fixedBy }, index) => {
      const before = fixed[index - 1] as Section | undefined;
      const clash =
        before && before.start + before.size > start
          ? `would overlap that from ${hex(before.start)}`
          : start < codeEnd && start + size > first.start
            ? 'would overlap the code'
            : undefined;
      if (clash) fixedBy?.unit.problems.add('invalid-directive', fixedBy.syntax, `The data at ${hex(start)} ${clash}.`);
    });
    const data = [
      { address: from, bytes: end - from },
      ...fixed.map(({ start, size }) => ({ address: start, bytes: size })),
    ];
    return { codeEnd, data };
  }

  /** After `place`: where a provisional address has come to lie. */
  settled(address: number): number {
    const index = Math.floor(address / PROVISIONAL_SPACING) - 1;
    return index < 0 ? address : this.starts[index] + (address % PROVISIONAL_SPACING);
  }

  private go(section: Section): void {
    [this.previous, this.current] = [this.current, section];
  }
}
