import type { Problem } from '../../base/text/problems';
import type { Project } from '../../toolchain/project/load-project';
import type { LoadedProgram } from '../../toolchain/project/loaded-program';
import { flowOf } from '../flow/program-flow';
import { bootCode } from './boot-code';
import { coreDefects } from './core-defects';
import { displayReady } from './display-ready';
import { endOfCode } from './end-of-code';
import { interruptSource } from './interrupt-source';
import { type Lint, LintContext } from './lint';
import { mcauseComparison } from './mcause-comparison';
import { mepcAdvance } from './mepc-advance';
import { privilege } from './privilege';
import { returnAddress } from './return-address';
import { savedRegisters } from './saved-registers';
import { unreachableCode } from './unreachable-code';
import { writeToZero } from './write-to-zero';

const LINTS: readonly Lint[] = [
  savedRegisters,
  mepcAdvance,
  interruptSource,
  bootCode,
  mcauseComparison,
  endOfCode,
  privilege,
  returnAddress,
  unreachableCode,
  writeToZero,
  displayReady,
  coreDefects,
];

/** Where the analysis cannot tell, a lint stays silent: a false alarm costs more than a miss. */
export function lintProgram(project: Project, program: LoadedProgram): Problem[] {
  const context = new LintContext(project, flowOf(program, project.config));
  const lints = LINTS.map((lint) => lint(context));
  context.flow.visit(lints);
  for (const lint of lints) lint.finish?.();
  return context.problems;
}
