import { hex } from '../../base/isa/numbers';
import { UserError } from '../../base/support/user-error';
import { quoted } from '../../base/support/wording';
import { checkPathCase } from '../../base/text/path-case';
import { distinctProblems, type Problem, type ProblemCode, ProblemList } from '../../base/text/problems';
import type { SourceText } from '../../base/text/source-text';
import { explainTypography } from '../../base/text/typography';
import { looksLikeConfig, parseConfig, standaloneConfig } from '../config/parse-config';
import type { ProgramEntry, ProjectConfig } from '../config/project-config';
import { type ElfFile, readElf } from '../elf/elf-file';
import { type FileAccess, findProgramFile } from './file-access';
import { loadElf } from './load-elf';
import { assembleEntry, type LoadedProgram } from './loaded-program';
import { checkPlacement } from './placement';
import { ProjectSize } from './size-limits';

/** A config with its programs loaded. It can be run if `problems` holds no error. */
export interface Project {
  /** The config, or the file that runs alone. */
  readonly source: SourceText;
  readonly standalone: boolean;
  /** Where it was loaded from. */
  readonly files: FileAccess;
  readonly config: ProjectConfig;
  readonly programs: readonly LoadedProgram[];
  readonly problems: readonly Problem[];
}

export interface LoadOptions {
  /** Give portability warnings whatever the config says, as for work that is to be graded. */
  readonly portable?: boolean;
}

interface Input {
  readonly entry: ProgramEntry;
  readonly source: SourceText;
  readonly elf?: ElfFile;
}

/** Every file that it was loaded from. */
export function sourcesOf({ source, programs }: Project): string[] {
  return [
    source.path,
    ...programs.flatMap((program) => [program.source.path, ...program.files.map(({ file }) => file.path)]),
  ];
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

/** Gives what `action` gives, or nothing after reporting its `UserError` where the config names the program. */
function attempt<Result>(
  code: ProblemCode,
  { span }: ProgramEntry,
  problems: ProblemList,
  action: () => Result,
): Result[] {
  try {
    return [action()];
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    problems.add(code, span, error.message);
    return [];
  }
}

/** An ELF file says itself where it starts, and the config's names follow that. */
function withEntryPoints(config: ProjectConfig, inputs: readonly Input[], problems: ProblemList): ProjectConfig {
  let { initialPc, predefined } = config;
  for (const { entry, elf } of inputs) {
    if (!elf && entry.address === undefined)
      problems.add('config-missing-key', entry.span, 'An assembly program needs the key "address".');
    if (!elf) continue;
    const { address = elf.entry } = entry;
    if (
      !entry.isOs &&
      !elf.segments.some((segment) => segment.address <= address && address < segment.address + segment.memorySize)
    ) {
      problems.add(
        'config-ignored-key',
        entry.span,
        `This ELF file is linked to start at ${hex(elf.entry)}, so the address ${hex(address)} is ignored.`,
      );
    }
    if (entry.isOs) initialPc = elf.entry;
    predefined = predefined.map((symbol) =>
      symbol.kind === 'program' && symbol.name === (entry.isOs ? 'os' : entry.name)
        ? { ...symbol, address: elf.entry }
        : symbol,
    );
  }
  return { ...config, initialPc, predefined };
}

function load(
  given: ProjectConfig,
  problems: ProblemList,
  files: FileAccess,
  read: (entry: ProgramEntry) => SourceText,
): Omit<Project, 'standalone'> {
  const inputs = given.programs.flatMap((entry) =>
    attempt('config-file-not-found', entry, problems, () => read(entry)).flatMap((source) =>
      attempt('elf-invalid', entry, problems, (): Input => ({
        entry,
        source,
        elf: source.bytes && readElf(source.bytes),
      })),
    ),
  );
  const config = withEntryPoints(given, inputs, problems);
  const programs: LoadedProgram[] = [];
  const size = new ProjectSize();
  for (const { entry, source, elf } of inputs) {
    if (!elf && entry.address === undefined) continue;
    const program = elf
      ? attempt('elf-invalid', entry, problems, () => loadElf(source, elf, entry, config, files)).at(0)
      : assembleEntry(source, entry, config, files);
    if (!program) continue;
    programs.push(program);
    size.add(program);
    const limit = size.passedLimit;
    if (limit === undefined) continue;
    problems.add(
      'expansion-limit',
      entry.span,
      `With this one, the programs pass the limit of ${limit}. The rest are not loaded.`,
    );
    break;
  }
  checkPlacement(programs, problems);
  const all = [...problems.sorted(), ...programs.flatMap((program) => program.problems)];
  return { source: problems.source, files, config, programs, problems: distinctProblems(all) };
}

export function loadConfig(source: SourceText, files: FileAccess, { portable }: LoadOptions = {}): Project {
  const problems = new ProblemList(source);
  const config = { ...parseConfig(problems), ...(portable && { portabilityWarnings: true }) };
  const read = ({ file, span }: ProgramEntry): SourceText => {
    const path = findProgramFile(source.path, file, files);
    if (path === undefined)
      throw new UserError(
        `Cannot find ${quoted(file)} under the config's folder or any of its parents. ${explainTypography(file) ?? ''}`.trimEnd(),
      );
    checkPathCase(file, path, span, problems);
    return files.read(path);
  };
  return { ...load(config, problems, files, read), standalone: false };
}

export function loadStandalone(source: SourceText, files: FileAccess): Project {
  return { ...load(standaloneConfig(source.path), new ProblemList(source), files, () => source), standalone: true };
}

/** Loads a config, or a single assembly or ELF file. Throws a `UserError` only if that file itself cannot be read. */
export function loadProject(path: string, files: FileAccess, options?: LoadOptions): Project {
  const source = files.read(path);
  return isConfig(source) ? loadConfig(source, files, options) : loadStandalone(source, files);
}
