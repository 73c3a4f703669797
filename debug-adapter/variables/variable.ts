import type { DataTarget } from '../breakpoints/data-target';
import type { Debuggee } from '../run/debuggee';
import type { Viewpoint } from '../expressions/names';

/** A row of the Variables pane, as the machine stands now. */
export interface Variable {
  readonly name: string;
  readonly value: string;
  /** The expression that gives the same value. */
  readonly expression?: string;
  /** Shown when the mouse rests on the name. */
  readonly summary?: string;
  /** An address to open the memory view at. */
  readonly pointsAt?: number;
  /** What a data breakpoint on it watches. */
  readonly watch?: DataTarget;
  readonly children?: () => Variable[];
  /** Words that can be typed in place of a number. */
  readonly valueNames?: Readonly<Partial<Record<number, string>>>;
  /** Absent if it cannot be edited. Throws a `UserError` for a value that it cannot take. */
  readonly set?: (value: number) => void;
  /** In place of `set`, for one that takes more than a word. */
  readonly prepareChange?: (typed: string) => () => void;
  readonly isOfC?: boolean;
}

export interface Inspection {
  readonly debuggee: Debuggee;
  readonly viewpoint: Viewpoint;
}
