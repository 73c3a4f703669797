import type { BoardName } from '../../base/board/boards';
import type { Call } from '../../base/board/calls';
import type { CourseBoardSpec } from '../../base/board/course-board';
import type { Image } from '../../base/board/image';
import type { PlainSettings } from '../../base/board/plain/board';
import type { Span } from '../../base/text/source-text';
import type { Dialect } from '../assembler/dialect';
import type { PredefinedSymbol } from '../assembler/symbols/symbol-table';

export interface FileEntry {
  /** As written in the config. */
  readonly file: string;
  /** Where the config names it. */
  readonly span: Span;
}

export interface ProgramEntry extends FileEntry {
  /** Absent for the OS. */
  readonly name?: string;
  /** The further files that are linked with it. */
  readonly others?: readonly FileEntry[];
  /** An ELF file needs none. */
  readonly address?: number;
  readonly isOs: boolean;
}

/** Each board uses only its own settings. */
export interface ProjectConfig extends CourseBoardSpec {
  readonly board: BoardName;
  readonly dialect: Dialect;
  /** Why it has this board, and this dialect of the plain board: clauses that follow "because". */
  readonly whyBoard: string;
  readonly whyDialect?: string;
  readonly plain: PlainSettings;
  /** Where data is assembled to, if not after the code. */
  readonly dataAddress?: number;
  /** Set where a check calls one function, in place of those of the board. */
  readonly initialRegisters?: ReadonlyMap<number, number>;
  readonly initialPc: number;
  readonly initialMemory: Image['words'];
  /** The OS, then the user programs. */
  readonly programs: readonly ProgramEntry[];
  readonly predefined: readonly (PredefinedSymbol & { readonly span?: Span })[];
  readonly portabilityWarnings: boolean;
  readonly task?: string;
  /** The edition's, unless a course has its own. */
  readonly calls: readonly Call[];
}
