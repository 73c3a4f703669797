import type { Problem } from '../text/problems';
import type { SourceText } from '../text/source-text';
import type { Form } from './forms';
import type { Token } from './lexer';
import type { SymbolTable } from './symbols';
import type { ParsedFile, Statement } from './syntax';

/** A statement that takes up code memory. */
export interface CodeStatement {
  readonly syntax: Statement;
  readonly head: Token;
  /** Counted from 0. */
  readonly line: number;
  readonly address: number;
  /** Absent if the operands fit no form. */
  readonly form?: Form;
  /** What each operand stands for; a target is an absolute address. Absent after an error. */
  readonly values?: readonly number[];
  /** Zeros after an error, which keep the addresses of what follows. */
  readonly words: readonly number[];
}

/** One assembled file. It is complete also when it has errors. */
export interface Program {
  readonly source: SourceText;
  readonly address: number;
  readonly words: readonly number[];
  readonly code: readonly CodeStatement[];
  readonly syntax: ParsedFile;
  readonly symbols: SymbolTable;
  readonly problems: readonly Problem[];
}
