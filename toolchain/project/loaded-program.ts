import { basename, extname } from '#host/paths';
import type { CodeSegment } from '../../base/board/image';
import { UserError } from '../../base/support/user-error';
import { quoted } from '../../base/support/wording';
import { isElf } from '../../base/text/decode-text';
import type { SourceText } from '../../base/text/source-text';
import { assemble } from '../assembler/assemble';
import type { Program } from '../assembler/program';
import { type Expansion, macroCallOf } from '../assembler/unit';
import type { CProgram } from '../c/c-program';
import type { ProgramEntry, ProjectConfig } from '../config/project-config';
import type { ElfFile } from '../elf/elf-file';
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
  /** In the order of their addresses. */
  readonly lines: () => readonly LineEntry[];
  readonly elf?: ElfFile;
  /** Reads all of its debug information, which takes time. */
  readonly describedC?: () => CProgram | UserError;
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
      expansion: macroCallOf(unit),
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
    if (source.bytes)
      throw new UserError(
        `${quoted(written)} is ${isElf(source.bytes) ? 'an ELF' : 'a binary'} file, not assembly text.`,
      );
    return source;
  };
}

export function assembleEntry(
  source: SourceText,
  entry: ProgramEntry,
  config: ProjectConfig,
  files?: FileAccess,
  others?: readonly SourceText[],
): LoadedProgram {
  const portableTo = config.portabilityWarnings ? config.edition.year : undefined;
  const program = assemble(source, {
    address: entry.address ?? 0,
    predefined: config.predefined,
    portableTo,
    others,
    dialect: config.dialect,
    dataAddress: config.dataAddress,
    include: files && includerOf(files),
  });
  let lines: LineEntry[] | undefined;
  return {
    ...program,
    ...identityOf(source, entry),
    segments: [program],
    lines: () => (lines ??= linesOf(program)),
  };
}
