import { basename } from '#host/paths';
import { factsOf, followsConfig } from '../../base/board/boards';
import { VENUS } from '../../base/board/plain/dialects';
import { hex } from '../../base/isa/numbers';
import { UserError } from '../../base/support/user-error';
import { quoted } from '../../base/support/wording';
import { checkPathCase } from '../../base/text/path-case';
import { distinctProblems, type Problem, type ProblemCode, ProblemList } from '../../base/text/problems';
import type { SourceText } from '../../base/text/source-text';
import { explainTypography } from '../../base/text/typography';
import { type Choices, chosenBoard, withPlain } from '../config/on-board';
import { looksLikeConfig, parseConfig, standaloneConfig } from '../config/parse-config';
import type { FileEntry, ProgramEntry, ProjectConfig } from '../config/project-config';
import { type ElfFile, readElf } from '../elf/elf-file';
import type { Loaded } from './boards/loader';
import { boardOf, FOR_VIRT, isForVirt, likelyBoardOf, type ToldBoard } from './choosing/board';
import { isWrittenForVenus } from './choosing/dialect';
import { withNeighbourHints } from './companions';
import { checkEntry } from './entry-point';
import { type FileAccess, findProgramFile, isAssemblyPath, isJsonPath } from './file-access';
import { loadFirst } from './image';
import { loadElf } from './load-elf';
import { assembleEntry, type LoadedProgram } from './loaded-program';
import { checkPlacement } from './placement';
import { ProjectSize } from './size-limits';

/** A config with its programs loaded. It can be run if `problems` holds no error. */
export interface Project extends Loaded {
  /** The config, or the file that runs alone. */
  readonly source: SourceText;
  readonly standalone: boolean;
  readonly problems: readonly Problem[];
}

/** The choices come before the config's, and before what the files suggest. */
export interface LoadOptions extends Choices {
  /** Give portability warnings whatever the config says, as for work that is to be graded. */
  readonly portable?: boolean;
}

interface Input {
  readonly entry: ProgramEntry;
  readonly source: SourceText;
  readonly others: readonly SourceText[];
  readonly elf?: ElfFile;
}

/** Every file that it was loaded from. */
export function sourcesOf({ source, programs }: Project): string[] {
  return [
    source.path,
    ...programs.flatMap((program) => [program.source.path, ...program.files.map(({ file }) => file.path)]),
  ];
}

export function isConfig({ path, text }: SourceText): boolean {
  return isJsonPath(path) || (!isAssemblyPath(path) && looksLikeConfig(text));
}

/** Gives what `action` gives, or nothing after reporting its `UserError` where the config names the program. */
function attempt<Result>(
  code: ProblemCode,
  { span }: FileEntry,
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
  standalone: boolean,
  read: (entry: FileEntry) => SourceText,
): Project {
  const inputs = given.programs.flatMap((entry) => {
    const named = [entry, ...(entry.others ?? [])];
    const sources = named.flatMap((file) => attempt('config-file-not-found', file, problems, () => read(file)));
    if (sources.length < named.length) return [];
    const [source, ...others] = new Map(sources.map((one) => [one.path, one])).values();
    return attempt('elf-invalid', entry, problems, (): Input => {
      if (others.length > 0 && sources.some(({ bytes }) => bytes))
        throw new UserError('An ELF file or a raw image is linked already, and cannot be part of a list of files.');
      return { entry, source, others, elf: source.bytes && readElf(source.bytes) };
    });
  });
  let config = withEntryPoints(given, inputs, problems);
  const programs: LoadedProgram[] = [];
  const size = new ProjectSize();
  for (const { entry, source, others, elf } of inputs) {
    if (!elf && entry.address === undefined) continue;
    const loadUnder = (under: ProjectConfig): LoadedProgram | undefined =>
      elf
        ? attempt('elf-invalid', entry, problems, () => loadElf(source, elf, entry, under, files)).at(0)
        : assembleEntry(source, entry.isOs ? under.programs[0] : entry, under, files, others);
    const loaded = entry.isOs ? loadFirst(config, standalone, loadUnder) : { config, program: loadUnder(config) };
    const { program } = loaded;
    config = loaded.config;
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
  return {
    source: problems.source,
    files,
    standalone,
    config,
    programs,
    problems: distinctProblems(all),
  };
}

export function loadConfig(source: SourceText, files: FileAccess, options: LoadOptions = {}): Project {
  const { portable, board } = options;
  const problems = new ProblemList(source, true);
  const parsed = parseConfig(problems, options);
  const config = portable && followsConfig(parsed) ? { ...parsed, portabilityWarnings: true } : parsed;
  for (const { span } of config.portabilityWarnings ? config.programs.flatMap(({ others }) => others?.at(0) ?? []) : [])
    problems.add('several-files', span, "The course's tools take one file for each program, and refuse a list.");
  const read = ({ file, span }: FileEntry): SourceText => {
    const path = findProgramFile(source.path, file, files);
    if (path === undefined)
      throw new UserError(
        `Cannot find ${quoted(file)} under the config's folder or any of its parents. ${explainTypography(file) ?? ''}`.trimEnd(),
      );
    checkPathCase(file, path, span, problems);
    return files.read(path);
  };
  const project = load(config, problems, files, false, read);
  const isRefused = project.problems.some(({ code }) => code === 'elf-invalid');
  const isFree = board === undefined && config.programs.length === 1 && !/"board"\s*:/.test(source.text);
  if (!isRefused || !isFree || !isForVirt(read(config.programs[0]))) return project;
  const onVirt = loadConfig(source, files, { board: FOR_VIRT.board });
  return { ...onVirt, config: { ...onVirt.config, whyBoard: FOR_VIRT.why } };
}

/** Loads files without a config as one program. */
export function loadStandalone(
  given: SourceText | readonly SourceText[],
  files: FileAccess,
  options: LoadOptions = {},
): Project {
  const sources = [given].flat();
  const paths = sources.map(({ path }) => path);
  const loadOn = ({ board, why }: ToldBoard): Project => {
    const config = standaloneConfig(paths, board, why, options);
    // Venus's defines have to be in place before the code can tell anything.
    const isForVenus = !factsOf(config).hasKernel && !options.dialect && isWrittenForVenus(sources);
    const guess = isForVenus ? withPlain(config, { ...config.plain, dialect: VENUS, layout: VENUS.layout }) : config;
    return load(guess, new ProblemList(sources[0]), files, true, ({ file }) => sources[paths.indexOf(file)]);
  };
  const board = chosenBoard(options);
  let project = loadOn(board ? { board, why: 'that is chosen' } : likelyBoardOf(sources));
  const first = board || sources[0].bytes ? undefined : project.programs.at(0);
  const told = first && boardOf(first, files);
  if (told)
    project =
      told.board === project.config.board
        ? { ...project, config: { ...project.config, whyBoard: told.why } }
        : loadOn(told);
  const isUnasked = board === undefined && project.config.dialect.isOpen;
  const programs = project.programs.map((program) => ({
    ...program,
    problems: [...withNeighbourHints(program.problems, sources, files), ...(isUnasked ? checkEntry(program) : [])],
  }));
  const ofPrograms = new Set(project.programs.flatMap(({ problems }) => problems));
  const own = project.problems.filter((problem) => !ofPrograms.has(problem));
  return {
    ...project,
    programs,
    problems: [...own, ...programs.flatMap(({ problems }) => problems)],
  };
}

/** What a run is started with: a config, an ELF file, or assembly files. */
export interface Target extends LoadOptions {
  readonly sources: readonly SourceText[];
  /** Set for a file that a compiler links with others, which are not known. It cannot run. */
  readonly isPart?: boolean;
}

/** What other files define is not missing. Without one of its headers, nothing in the file can be judged. */
function asPart(project: Project): Project {
  const lacksHeader = project.problems.some(({ code }) => code === 'include-not-found');
  const own = (problems: readonly Problem[]): Problem[] =>
    problems.filter(({ code }) => !lacksHeader && code !== 'undefined-label' && code !== 'unsupported-directive');
  return {
    ...project,
    problems: own(project.problems),
    programs: project.programs.map((program) => ({ ...program, problems: own(program.problems) })),
  };
}

export function loadTarget(target: Target, files: FileAccess): Project {
  const { sources } = target;
  const config = sources.find(isConfig);
  if (config && sources.length > 1)
    throw new UserError(
      `${basename(config.path)} is a config, which runs alone. Only assembly files can be listed together.`,
    );
  if (config) return loadConfig(config, files, target);
  const project = loadStandalone(sources, files, target);
  return target.isPart ? asPart(project) : project;
}

/** Throws a `UserError` only if one of the files at `paths` itself cannot be read. */
export function loadProject(paths: string | readonly string[], files: FileAccess, options?: LoadOptions): Project {
  return loadTarget({ ...options, sources: [paths].flat().map((path) => files.read(path)) }, files);
}
