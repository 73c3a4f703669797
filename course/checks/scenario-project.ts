import { defaultKeyboardDelay } from '../../base/board/course-board';
import { isError } from '../../base/text/problems';
import { SourceText } from '../../base/text/source-text';
import type { PredefinedSymbol } from '../../toolchain/assembler/symbols/symbol-table';
import type { Project } from '../../toolchain/project/load-project';
import { assembleEntry, type LoadedProgram } from '../../toolchain/project/loaded-program';
import type { Scenario, Scope } from './scenario';

/** Marks the path of a program that the checker brings along, and that is in no file. */
export const BUILT_IN_PREFIX = 'rvlab-check/';

/** Every submission of a class gets the same programs at the same addresses. */
const assembled = new Map<string, LoadedProgram>();
const MAX_ASSEMBLED = 200;

const assembledByScope = new WeakMap<Scope, typeof assembled>();

function assembledIn(scope: Scope): typeof assembled {
  const cache = assembledByScope.get(scope) ?? new Map<string, LoadedProgram>();
  assembledByScope.set(scope, cache);
  return cache;
}

/** The student's OS and device addresses, with everything else taken from the scenario. */
export function scenarioProject(student: Project, scenario: Scenario): Project {
  const own = student.programs.slice(1);
  const isWhole =
    own.length >= scenario.programs.length &&
    own.every(({ problems, words }) => words.length > 0 && !problems.some(isError));
  if (scenario.isOwn && isWhole) return { ...student, problems: [] };
  const { displayDelay, memory = [], startTime, scope } = scenario;
  const initialMemory =
    startTime === undefined ? memory : [...memory, [student.config.ports.mtime, startTime] as const];
  const config = { ...student.config, displayDelay, keyboardDelay: defaultKeyboardDelay(displayDelay), initialMemory };
  const entries = scenario.programs.map((_, index) => {
    const listed = config.programs[index + 1];
    const address = config.predefined.find(({ name }) => name === listed.name)?.address ?? listed.address;
    return { ...listed, address, name: scope?.names[index] ?? listed.name };
  });
  const predefined: PredefinedSymbol[] = scope
    ? [
        ...config.predefined.filter(({ kind }) => kind === 'device'),
        ...entries.map(({ name = '', address = 0 }) => ({ kind: 'program' as const, name, address })),
        ...[...scope.constants].map(([name, address]) => ({ kind: 'device' as const, name, address })),
      ]
    : [];
  const symbols = predefined.map(({ name, address }) => `${name}=${address}`).join();
  const programs = scenario.programs.map((given, index) => {
    const entry = entries[index];
    // A file of a course may include others, which can change between two runs.
    const cache = scope ? assembledIn(scope) : assembled;
    const key = `${entry.name} ${entry.address} ${symbols} ${typeof given === 'string' ? given : given.path}`;
    if (cache.size > MAX_ASSEMBLED) cache.clear();
    const source = (): SourceText =>
      typeof given === 'string' ? new SourceText(`${BUILT_IN_PREFIX}check-program-${index + 1}.s`, given) : given;
    const program =
      cache.get(key) ??
      assembleEntry(source(), entry, { ...config, predefined, portabilityWarnings: false }, scope?.files);
    cache.set(key, program);
    return program;
  });
  return { ...student, config, programs: [student.programs[0], ...programs], problems: [] };
}
