import type { Port } from '../../base/board/course-board';

/** A number that the analysis does not know, but can recognise when it meets it again. */
export interface Unknown {
  readonly id: number;
  /** `initial`: what a location held when the run began. `merged`: different on different paths. */
  readonly kind: 'initial' | 'loaded' | 'device' | 'computed' | 'merged';
  /** For `initial`. */
  readonly location?: number;
  /** For `loaded`: the address. */
  from?: Value;
  /** For `device`. */
  port?: Port;
  /** For `merged`: what it is on the paths that meet. */
  options?: Value[];
}

/** `base + offset`, or the constant `offset` if there is no base. */
export interface Value {
  readonly base?: Unknown;
  readonly offset: number;
  /** The address of the instruction that made or loaded it. */
  readonly origin?: number;
  /** Whether it is `mcause`, or was worked out from it. */
  readonly cause?: 'whole' | 'part';
}

/** The locations that are followed: the 32 registers, then these CSRs. */
export const enum Location {
  Mepc = 32,
  Mscratch,
  Mstatus,
  Mtvec,
  Mie,
  Count,
}

export const ZERO: Value = { offset: 0 };

export function constantOf({ base, offset }: Value): number | undefined {
  return base ? undefined : offset;
}

export function isSame(a: Value | undefined, b: Value | undefined): boolean {
  return a === b || (a !== undefined && b !== undefined && a.base === b.base && a.offset === b.offset);
}

/** The location whose initial value this is, give or take its offset. */
export function initialOf({ base }: Value): number | undefined {
  return base?.location;
}

export function isInitial(value: Value, location: number, offset = 0): boolean {
  return value.base?.location === location && value.offset === offset;
}

/** What a value can be, looking through joins. What a loop makes of it in later rounds is left out. */
export function alternativesOf(value: Value, seen = new Set<Unknown>()): Value[] {
  const { base, offset } = value;
  if (!base?.options) return [value];
  if (seen.size === seen.add(base).size) return [];
  return base.options.flatMap((option) => alternativesOf({ ...option, offset: (option.offset + offset) | 0 }, seen));
}

export function slotKey({ base, offset }: Value): number {
  return (base?.id ?? 0) * 2 ** 32 + (offset >>> 0);
}

/** Gives each place in the analysis the same unknown every time, so that loops settle. */
export class Unknowns {
  private readonly known = new Map<number, Unknown>();

  initial(location: number): Value {
    return { base: this.at(-1 - location, 'initial', location), offset: 0 };
  }

  at(place: number, kind: Unknown['kind'], location?: number): Unknown {
    let unknown = this.known.get(place);
    if (unknown?.kind !== kind) {
      unknown = { id: unknown?.id ?? this.known.size + 1, kind, location };
      this.known.set(place, unknown);
    }
    return unknown;
  }
}
