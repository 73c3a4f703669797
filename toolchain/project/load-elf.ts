import { dirname, join, resolve } from '#host/paths';
import { howToChoose } from '../../base/board/boards';
import type { CodeSegment, DataChunk } from '../../base/board/image';
import { lastAtMost } from '../../base/support/search';
import { outcomeOf, UserError } from '../../base/support/user-error';
import { ProblemList } from '../../base/text/problems';
import type { SourceText } from '../../base/text/source-text';
import { assemble } from '../assembler/assemble';
import { CProgram } from '../c/c-program';
import type { ProgramEntry, ProjectConfig } from '../config/project-config';
import type { ElfFile } from '../elf/elf-file';
import { type LinkedLines, readLines } from '../elf/linked-lines';
import { type FileAccess, foldersUpFrom } from './file-access';
import { loaderOf } from './image';
import { identityOf, type LineEntry, type LoadedProgram } from './loaded-program';

function codeOf({ address, bytes }: DataChunk): CodeSegment {
  const padded = new Uint8Array(4 * Math.ceil(((address & 3) + bytes.length) / 4));
  padded.set(bytes, address & 3);
  return { address: address - (address & 3), words: new Uint32Array(padded.buffer) };
}

/** A project that was built elsewhere has its sources near the ELF file, under some tail of the recorded path. */
function findSource(recorded: string, elfPath: string, files: FileAccess): string {
  const path = resolve(dirname(elfPath), recorded);
  if (files.isFile(path)) return path;
  const parts = recorded.split(/[\\/]/).slice(-6);
  const tails = parts.map((_, index) => join(...parts.slice(index)));
  const nearby = foldersUpFrom(dirname(elfPath)).slice(0, 3);
  return (
    tails.flatMap((tail) => nearby.map((folder) => join(folder, tail))).find((candidate) => files.isFile(candidate)) ??
    path
  );
}

/** A line of a loop's head has code in several places. As in GDB, a breakpoint goes on the first in each function. */
function linesOf(elf: ElfFile, linked: LinkedLines, pathOf: (recorded: string) => string): LineEntry[] {
  const functions = elf.symbols
    .filter(({ isCode }) => isCode)
    .map(({ address }) => address)
    .sort((a, b) => a - b);
  const seen = new Set<string>();
  return linked.rows
    .filter(({ file, isStatement }) => isStatement ?? file === undefined)
    .map(({ address, file, line }) => {
      const key = `${lastAtMost(functions.length, (index) => functions[index], address)} ${line} ${file}`;
      const isStart = !seen.has(key);
      seen.add(key);
      return { address, path: file && pathOf(file), line: line - 1, column: 0, isStart };
    });
}

/** A larger line table would hold up every run, so it is read when a line is needed, and the debugger tells of damage. */
const MOST_BYTES_READ_AT_ONCE = 16_384;

/** Its segments go to data memory, and its code to code memory as well. */
export function loadElf(
  source: SourceText,
  elf: ElfFile,
  entry: ProgramEntry,
  config: ProjectConfig,
  files: FileAccess,
): LoadedProgram {
  const loader = loaderOf(config);
  if (elf.isRaw && !loader.takesRawImages)
    throw new UserError(
      `This file is not assembly text, a config or an ELF file. If it is a raw image of a kernel for the virt board, ${howToChoose('virt')}.`,
    );
  const warning = loader.admit(elf);
  const empty = assemble(source, { address: elf.entry, predefined: config.predefined });
  const span = { start: 0, end: 0 };
  for (const { name, address, isCode } of elf.symbols.toSorted((a, b) => a.address - b.address)) {
    empty.symbols.adopt({ kind: 'label', name, address, source, span, order: 0, isPasted: true, isData: !isCode });
  }
  const problems = new ProblemList(source);
  const paths = new Map<string, string>();
  const pathOf = (recorded: string): string => {
    const path = paths.get(recorded) ?? findSource(recorded, source.path, files);
    paths.set(recorded, path);
    return path;
  };
  let [linked, lines]: [(LinkedLines | UserError)?, LineEntry[]?] = [];
  const read = (): LinkedLines | UserError => (linked ??= outcomeOf(() => readLines(elf)));
  const early = elf.sections.storedBytesOf('.debug_line') <= MOST_BYTES_READ_AT_ONCE ? read() : undefined;
  if (early instanceof UserError)
    problems.add('elf-debug-info', span, `${early.message} It runs without source lines.`);
  if (warning !== undefined) problems.add('entry-not-first', span, warning);
  const data = elf.segments.flatMap((segment) =>
    loader.placesOf(segment).map((address) => ({ address, bytes: segment.bytes })),
  );
  return {
    ...empty,
    ...identityOf(source, entry),
    data,
    dataRanges: [
      ...data.map(({ address, bytes }) => ({ address, bytes: bytes.length })),
      ...elf.segments.map(({ address, memorySize }) => ({ address, bytes: memorySize })),
    ].sort((a, b) => b.bytes - a.bytes),
    segments: elf.code.map(codeOf),
    lines() {
      const found = read();
      return (lines ??= found instanceof UserError ? [] : linesOf(elf, found, pathOf));
    },
    elf,
    describedC() {
      const found = read();
      return found instanceof UserError ? found : outcomeOf(() => new CProgram(elf, found, pathOf));
    },
    problems: problems.sorted(),
  };
}
