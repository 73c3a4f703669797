import type { Call } from '../../base/board/calls';
import type { CourseBoardSpec } from '../../base/board/course-board';
import type { Image } from '../../base/board/image';
import type { Span } from '../../base/text/source-text';
import type { PredefinedSymbol } from '../assembler/symbols';

export interface ProgramEntry {
  /** Absent for the OS. */
  readonly name?: string;
  /** As written in the config. */
  readonly file: string;
  /** An ELF file needs none. */
  readonly address?: number;
  readonly isOs: boolean;
  /** Where the config names the file. */
  readonly span: Span;
}

export interface ProjectConfig extends CourseBoardSpec {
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
