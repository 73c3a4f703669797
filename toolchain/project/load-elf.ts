import { dirname, join, resolve } from 'node:path';
import { type BoardName, howToChoose } from '../../base/board/boards';
import type { CodeSegment, DataChunk } from '../../base/board/image';
import { isInRam, VIRT_MAP } from '../../base/board/virt-board';
import { hex } from '../../base/isa/numbers';
import { lastAtMost } from '../../base/support/search';
import { outcomeOf, UserError } from '../../base/support/user-error';
import { ProblemList } from '../../base/text/problems';
import type { SourceText } from '../../base/text/source-text';
import { assemble } from '../assembler/assemble';
import { MAX_CODE_MIB } from '../assembler/layout/layout';
import { CProgram } from '../c/c-program';
import type { ProgramEntry, ProjectConfig } from '../config/project-config';
import { BUILD_ADVICE, type ElfFile } from '../elf/elf-file';
import { type LinkedLines, readLines } from '../elf/linked-lines';
import { type FileAccess, foldersUpFrom } from './file-access';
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

const LINK_ADVICE = `link it to start at ${hex(VIRT_MAP.ram.address)}, as with -Wl,-Ttext=${hex(VIRT_MAP.ram.address)}`;

function refuseMisfit({ extensions, entry }: ElfFile, board: BoardName): void {
  if (board === 'virt' && !isInRam(entry))
    throw new UserError(`This ELF file starts at ${hex(entry)}, where the virt board has no memory: ${LINK_ADVICE}.`);
  if (board === 'virt' || extensions.length === 0) return;
  throw new UserError(
    `This ELF file is built for ${extensions.join(' and ')} instructions, which this machine lacks. ${BUILD_ADVICE}. For the virt board, ${isInRam(entry) ? howToChoose('virt') : LINK_ADVICE}.`,
  );
}

/** Its segments go to data memory, and its code to code memory as well. */
export function loadElf(
  source: SourceText,
  elf: ElfFile,
  entry: ProgramEntry,
  config: ProjectConfig,
  files: FileAccess,
): LoadedProgram {
  refuseMisfit(elf, config.board);
  const isVirt = config.board === 'virt';
  if (!isVirt && elf.code.reduce((sum, { bytes }) => sum + bytes.length, 0) > MAX_CODE_MIB * 2 ** 20) {
    throw new UserError(`This ELF file has more than the limit of ${MAX_CODE_MIB} MiB of code.`);
  }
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
  if (isVirt && elf.entry !== VIRT_MAP.ram.address)
    problems.add(
      'entry-not-first',
      span,
      `RV Lab starts this file at its entry point, ${hex(elf.entry)}. QEMU with -bios none starts at ${hex(VIRT_MAP.ram.address)}, so put the start-up code first.`,
    );
  // QEMU loads a segment only where it is stored.
  const data = elf.segments.flatMap(({ address, loadAddress, bytes }) =>
    [...new Set(isVirt ? [loadAddress] : [address, loadAddress])].map((place) => ({ address: place, bytes })),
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
