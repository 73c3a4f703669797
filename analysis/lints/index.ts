import type { BoardName } from '../../base/board/boards';
import type { Problem } from '../../base/text/problems';
import type { Project } from '../../toolchain/project/load-project';
import type { LoadedProgram } from '../../toolchain/project/loaded-program';
import { flowOf } from '../flow/program-flow';
import { bootCode } from './boot-code';
import { branches } from './branches';
import { coreDefects } from './core-defects';
import { dispatch } from './dispatch';
import { displayReady } from './display-ready';
import { enabling } from './enabling';
import { endOfCode } from './end-of-code';
import { interruptSource } from './interrupt-source';
import { type Lint, LintContext, type Mark } from './lint';
import { masks } from './masks';
import { mcauseComparison } from './mcause-comparison';
import { mepcAdvance } from './mepc-advance';
import { privilege } from './privilege';
import { programState } from './program-state';
import { returnAddress } from './return-address';
import { savedRegisters } from './saved-registers';
import { services } from './services';
import { unreachableCode } from './unreachable-code';
import { writeToZero } from './write-to-zero';

const LINTS: readonly Lint[] = [
  savedRegisters,
  branches,
  masks,
  mcauseComparison,
  dispatch,
  programState,
  mepcAdvance,
  interruptSource,
  bootCode,
  enabling,
  endOfCode,
  privilege,
  returnAddress,
  unreachableCode,
  writeToZero,
  displayReady,
  coreDefects,
];

const LINTS_BY_BOARD: Record<BoardName, readonly Lint[]> = {
  course: LINTS,
  plain: [branches, services, returnAddress, unreachableCode, writeToZero],
  // The lints know neither this board's devices nor its instructions.
  virt: [],
};

function runLints(project: Project, program: LoadedProgram): LintContext {
  const context = new LintContext(project, flowOf(program, project.config));
  const lints = LINTS_BY_BOARD[project.config.board].map((lint) => lint(context));
  context.flow.visit(lints);
  for (const lint of lints) lint.finish?.();
  return context;
}

/** Where the analysis cannot tell, a lint stays silent or only informs: a false alarm costs more than a miss. */
export function lintProgram(project: Project, program: LoadedProgram): Problem[] {
  return runLints(project, program).problems;
}

const knownMarks = new WeakMap<LoadedProgram, Mark[]>();

/** The warnings about the OS, by instruction. */
export function marksOfKernel(project: Project): Mark[] {
  const [os] = project.programs;
  const marks = knownMarks.get(os) ?? runLints(project, os).marks;
  knownMarks.set(os, marks);
  return marks;
}
