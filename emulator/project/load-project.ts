import { basename, extname } from 'node:path';
import { assemble } from '../assembler/assemble';
import type { Program } from '../assembler/program';
import type { ProgramEntry, ProjectConfig } from '../config/machine-config';
import { looksLikeConfig, parseConfig, standaloneConfig } from '../config/parse-config';
import { hex } from '../isa/numbers';
import { UserError } from '../support/user-error';
import { distinctProblems, type Problem, ProblemList } from '../text/problems';
import type { SourceText } from '../text/source-text';
import { quoted } from '../text/wording';
import { type FileAccess, findProgramFile } from './file-access';

export interface LoadedProgram extends Program {
  /** The config's name for it, or else the file's without the extension. */
  readonly name: string;
  readonly entry: ProgramEntry;
  readonly isOs: boolean;
}

/** A config with its programs assembled. It can be run if `problems` holds no error. */
export interface Project {
  /** The config, or the file that runs alone. */
  readonly source: SourceText;
  readonly standalone: boolean;
  readonly config: ProjectConfig;
  readonly programs: readonly LoadedProgram[];
  readonly problems: readonly Problem[];
}

export function isAssemblyPath(path: string): boolean {
  return /\.(s|asm)$/i.test(path);
}

export function isJsonPath(path: string): boolean {
  return /\.jsonc?$/i.test(path);
}

export function isConfig({ path, text }: SourceText): boolean {
  return isJsonPath(path) || (!isAssemblyPath(path) && looksLikeConfig(text));
}

export function assembleEntry(source: SourceText, entry: ProgramEntry, config: ProjectConfig): LoadedProgram {
  const portableTo = config.portabilityWarnings ? config.edition.year : undefined;
  const program = assemble(source, { address: entry.address, predefined: config.predefined, portableTo });
  const name = entry.name ?? basename(source.path, extname(source.path));
  return { ...program, name, entry, isOs: entry === config.programs[0] && entry.address === config.initialPc };
}

function readEntry(entry: ProgramEntry, files: FileAccess, problems: ProblemList): SourceText | undefined {
  const path = findProgramFile(problems.source.path, entry.file, files);
  try {
    if (path !== undefined) return files.read(path);
    throw new UserError(`Cannot find ${quoted(entry.file)} under the config's folder or any of its parents.`);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    problems.add('config-file-not-found', entry.span, error.message);
    return undefined;
  }
}

function checkPlacement(programs: readonly LoadedProgram[], problems: ProblemList): void {
  const endOf = ({ address, words }: Program): number => address + 4 * words.length;
  const describe = (program: LoadedProgram): string =>
    `${program.name} (${hex(program.address)}-${hex(endOf(program) - 1)})`;
  const placed = programs.filter(({ words }) => words.length > 0);
  placed.forEach((program, index) => {
    const other = placed
      .slice(0, index)
      .find((earlier) => earlier.address < endOf(program) && program.address < endOf(earlier));
    if (other) {
      problems.add('program-overlap', program.entry.span, `${describe(program)} overlaps ${describe(other)}.`);
    } else if (endOf(program) > 2 ** 32) {
      problems.add(
        'program-overlap',
        program.entry.span,
        `${program.name} does not fit below the end of the address space.`,
      );
    }
  });
}

export interface LoadOptions {
  /** Give portability warnings whatever the config says, as for work that is to be graded. */
  readonly portable?: boolean;
}

export function loadConfig(source: SourceText, files: FileAccess, { portable }: LoadOptions = {}): Project {
  const problems = new ProblemList(source);
  const config = { ...parseConfig(problems), ...(portable && { portabilityWarnings: true }) };
  const programs = config.programs.flatMap((entry) => {
    const text = readEntry(entry, files, problems);
    return text ? [assembleEntry(text, entry, config)] : [];
  });
  checkPlacement(programs, problems);
  const all = [...problems.sorted(), ...programs.flatMap((program) => program.problems)];
  return { source, standalone: false, config, programs, problems: distinctProblems(all) };
}

export function loadStandalone(source: SourceText): Project {
  const config = standaloneConfig(source.path);
  const program = assembleEntry(source, config.programs[0], config);
  return { source, standalone: true, config, programs: [program], problems: program.problems };
}

/** Loads a config or a single assembly file. Throws a `UserError` only if that file itself cannot be read. */
export function loadProject(path: string, files: FileAccess, options?: LoadOptions): Project {
  const source = files.read(path);
  return isConfig(source) ? loadConfig(source, files, options) : loadStandalone(source);
}
