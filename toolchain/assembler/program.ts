import type { AddressRange } from '../../base/board/address-range';
import type { DataChunk } from '../../base/board/image';
import type { Problem } from '../../base/text/problems';
import type { SourceText } from '../../base/text/source-text';
import type { Form } from './instructions/forms';
import type { DirectiveSpec } from './syntax/directives';
import type { Token } from './syntax/lexer';
import type { SymbolTable } from './symbols/symbol-table';
import type { ParsedFile } from './syntax/tree';
import type { Item, Unit } from './unit';

/** A statement that takes up code memory. */
export interface CodeStatement extends Item {
  readonly order: number;
  readonly head: Token;
  /** In `unit.file`, counted from 0. */
  readonly line: number;
  readonly address: number;
  /** Absent if the operands fit no form. */
  readonly form?: Form;
  /** What each operand stands for; a target is an absolute address. Absent after an error. */
  readonly values?: readonly number[];
  /** Zeros after an error, which keep the addresses of what follows. */
  readonly words: readonly number[];
}

/** A directive that takes up data memory. */
export interface DataItem extends AddressRange {
  readonly directive: DirectiveSpec;
}

/** Assembled files, with those that they include. It is complete also when it has errors. */
export interface Program {
  readonly source: SourceText;
  readonly address: number;
  readonly words: readonly number[];
  readonly code: readonly CodeStatement[];
  /** What goes to data memory. */
  readonly data: readonly DataChunk[];
  /** The data memory that it claims, also where that starts as zeros. */
  readonly dataRanges: readonly AddressRange[];
  /** Absent for an ELF file. */
  readonly dataItems?: readonly DataItem[];
  /** The files that are linked, `source` first. */
  readonly sources: readonly SourceText[];
  /** Those with what they include. */
  readonly files: readonly Unit[];
  readonly syntax: ParsedFile;
  readonly symbols: SymbolTable;
  readonly problems: readonly Problem[];
}

/** Each program has its own labels, so a name can stand for several addresses. */
export function addressesOf(name: string, programs: readonly Pick<Program, 'symbols'>[]): number[] {
  return programs.flatMap(({ symbols }) => symbols.find(name)?.address ?? []);
}
