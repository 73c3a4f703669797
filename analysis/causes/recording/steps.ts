import type { Cause, Mode } from '../../../base/isa/causes';
import type { Instruction } from '../../../base/isa/encoding';
import type { Format } from '../../../base/isa/instructions';
import type { Place } from './place';

// A recorded run is a graph: each step reads writes, and each write belongs to a step.

/** One value, from when it was put in a place until it was replaced. */
export interface Write {
  readonly step: Step;
  readonly place: Place;
  readonly value: number;
  /** What it is a copy of, or was worked out from with a constant. */
  readonly source?: Write;
  readonly isCopy: boolean;
  /** The register or `pc` of a trapped program that this is, give or take `drift`. */
  held?: Write;
  readonly drift: number;
  /** For such a register or `pc` itself: the writes that hold it, in order. */
  carriers?: Write[];
  readonly replaces?: Write;
  replacedBy?: Write;
  isRead: boolean;
}

export interface Step {
  /** At `start` and after a `gap`, values are simply there. At an `edit` the debugger has changed them. */
  readonly kind: 'instruction' | 'trap' | 'reset' | 'start' | 'gap' | 'edit' | 'device';
  readonly index: number;
  /** The cycles that had passed when it began. */
  readonly cycle: number;
  readonly pc: number;
  readonly mode: Mode;
  /** Whether it is the kernel at work. */
  readonly isKernel: boolean;
  readonly visit: Visit;
  /** The innermost call that is under way. */
  readonly call?: Step;
  readonly instruction?: Instruction;
  readonly cause?: Cause;
  /** Of `rs1`, `rs2`, and the memory or CSR that it reads. A trap reads `mtvec` and `mstatus` as the first two. */
  first?: Write;
  second?: Write;
  fetched?: Write;
  /** The memory that it accesses. */
  target?: Place;
  /** What goes to `rd`, and what goes to memory or a CSR. */
  result?: Write;
  stored?: Write;
  nextPc: number;
}

/** The steps from a trap to the next `mret`, or from there to the next trap. */
export interface Visit {
  readonly steps: Step[];
}

export function readsOf({ first, second, fetched }: Step): Write[] {
  return [first, second, fetched].filter((write) => write !== undefined);
}

/** The write, what it is a copy of, and so on back to where the value was made. */
export function copyChain(write: Write): Write[] {
  const chain = [write];
  for (let link = write; link.isCopy && link.source; link = link.source) chain.push(link.source);
  return chain;
}

export const formatOf = ({ instruction }: Step): Format | undefined => instruction?.spec.format;
export const isTaken = ({ pc, nextPc, instruction }: Step): boolean => nextPc !== ((pc + (instruction?.size ?? 4)) | 0);

/** Whether no instruction has put it there. */
export const isUnwritten = ({ step }: Write): boolean => step.kind === 'start' && step.cycle === 0;

/** Whether it is made of numbers in the code alone, as by `li`. */
export const isConstant = ({ step }: Write): boolean =>
  step.instruction !== undefined &&
  !step.fetched &&
  readsOf(step).every((write) => write.step.index === step.index - 1 && isConstant(write));

export const isKernelCode = ({ isKernel, instruction }: Step): boolean => isKernel && instruction !== undefined;

/** Whether it only takes a register of a program from one place to another. */
export function isCarrying({ result, stored }: Step): boolean {
  const write = stored ?? result;
  return write?.held !== undefined && write.isCopy;
}

const MOST_INGREDIENTS = 40;

/** The write, and those that it was copied or worked out from, the nearest first. Addresses do not count. */
export function ingredientsOf(write: Write): Write[] {
  const found = new Set([write]);
  for (const { step, source } of found) {
    if (found.size > MOST_INGREDIENTS) break;
    const isSum = !source && formatOf(step) === 'register';
    for (const other of isSum ? readsOf(step) : source ? [source] : []) found.add(other);
  }
  return [...found];
}
