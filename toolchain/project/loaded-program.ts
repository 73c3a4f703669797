import { basename, extname } from 'node:path';
import type { AddressRange, CodeSegment } from '../../base/board/image';
import { UserError } from '../../base/support/user-error';
import { quoted } from '../../base/support/wording';
import type { SourceText } from '../../base/text/source-text';
import { assemble } from '../assembler/assemble';
import type { Program } from '../assembler/program';
import type { Expansion } from '../assembler/unit';
import type { ProgramEntry, ProjectConfig } from '../config/project-config';
import { type FileAccess, findProgramFile } from './file-access';

/** From this address on, code belongs to this line. */
export interface LineEntry {
  readonly address: number;
  /** Absent where a stretch of code without source begins. */
  readonly path?: string;
  /** Counted from 0. */
  readonly line: number;
  readonly column: number;
  readonly text?: string;
  /** The macro call whose body the line is in. */
  readonly expansion?: Expansion;
  /** Whether a breakpoint on the line belongs here. */
  readonly isStart: boolean;
}

/** An assembly or ELF program at its place in a config. `address` is where it starts to run. */
export interface LoadedProgram extends Program {
  /** The config's name for it, or else the file's without the extension. */
  readonly name: string;
  readonly entry: ProgramEntry;
  readonly isOs: boolean;
  readonly segments: readonly CodeSegment[];
  /** The data memory that it claims, also where that starts as zeros. */
  readonly dataRanges: readonly AddressRange[];
  /** In the order of their addresses. */
  readonly lines: () => readonly LineEntry[];
}

export function identityOf(source: SourceText, entry: ProgramEntry): Pick<LoadedProgram, 'name' | 'entry' | 'isOs'> {
  return { name: entry.name ?? basename(source.path, extname(source.path)), entry, isOs: entry.isOs };
}

function linesOf({ code }: Program): LineEntry[] {
  return code.map(({ address, unit, line, head, syntax }, index) => {
    const { source } = unit.problems;
    const previous = index > 0 ? code[index - 1] : undefined;
    const isStart = previous?.unit !== unit || previous.line !== line || previous.head.start >= head.start;
    const text = source.slice({ start: head.start, end: syntax.end });
    return {
      address,
      path: unit.file.path,
      line,
      column: source.positionAt(head.start).character,
      text,
      expansion: unit.expansion,
      isStart,
    };
  });
}

/** An included file is looked for like a config's programs: from the including file's folder upward. */
export function includerOf(files: FileAccess): (from: SourceText, written: string) => SourceText {
  return (from, written) => {
    const path = findProgramFile(from.path, written, files);
    if (path === undefined)
      throw new UserError(`Cannot find ${quoted(written)} under this file's folder or any of its parents.`);
    const source = files.read(path);
    if (source.bytes) throw new UserError(`${quoted(written)} is an ELF file, not assembly text.`);
    return source;
  };
}

export function assembleEntry(
  source: SourceText,
  entry: ProgramEntry,
  config: ProjectConfig,
  files?: FileAccess,
): LoadedProgram {
  const portableTo = config.portabilityWarnings ? config.edition.year : undefined;
  const program = assemble(source, {
    address: entry.address ?? 0,
    predefined: config.predefined,
    portableTo,
    include: files && includerOf(files),
  });
  let lines: LineEntry[] | undefined;
  const codeEnd = program.address + 4 * program.words.length;
  return {
    ...program,
    ...identityOf(source, entry),
    segments: [program],
    dataRanges: [{ address: codeEnd, bytes: program.dataEnd - codeEnd }],
    lines: () => (lines ??= linesOf(program)),
  };
}
