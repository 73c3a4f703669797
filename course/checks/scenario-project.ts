import { defaultKeyboardDelay } from '../../base/board/course-board';
import { SourceText } from '../../base/text/source-text';
import type { Project } from '../../toolchain/project/load-project';
import { assembleEntry, type LoadedProgram } from '../../toolchain/project/loaded-program';
import type { Scenario } from './scenario';

/** Marks the path of a program that the checker brings along, and that is in no file. */
export const BUILT_IN_PREFIX = 'rvlab-check/';

/** Every submission of a class gets the same programs at the same addresses. */
const assembled = new Map<string, LoadedProgram>();
const MAX_ASSEMBLED = 200;

/** The student's OS and device addresses, with everything else taken from the scenario. */
export function scenarioProject(student: Project, scenario: Scenario): Project {
  const { displayDelay, memory = [], startTime } = scenario;
  const initialMemory =
    startTime === undefined ? memory : [...memory, [student.config.ports.mtime, startTime] as const];
  const config = { ...student.config, displayDelay, keyboardDelay: defaultKeyboardDelay(displayDelay), initialMemory };
  const programs = scenario.programs.map((text, index) => {
    const listed = config.programs[index + 1];
    const entry = {
      ...listed,
      address: config.predefined.find(({ name }) => name === listed.name)?.address ?? listed.address,
    };
    const key = `${entry.name} ${entry.address} ${text}`;
    if (assembled.size > MAX_ASSEMBLED) assembled.clear();
    const source = (): SourceText => new SourceText(`${BUILT_IN_PREFIX}check-program-${index + 1}.s`, text);
    const program =
      assembled.get(key) ?? assembleEntry(source(), entry, { ...config, predefined: [], portabilityWarnings: false });
    assembled.set(key, program);
    return program;
  });
  return { ...student, config, programs: [student.programs[0], ...programs], problems: [] };
}
