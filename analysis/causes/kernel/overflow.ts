import { Op } from '../../../base/isa/instructions';
import { Register } from '../../../base/isa/registers';
import { count, printable } from '../../../base/support/wording';
import type { DataObject } from '../../../toolchain/project/data-names';
import type { Answer } from '../lead';
import type { Waypoint } from '../symptom';
import type { Past } from './past';
import { kernelReason } from './reasons';
import { answerAt, functionAt, saying, spotOf } from './spots';

/** The instruction at `pc` has taken `sp` from within a stack to below it. */
export interface Overflow<Stack> {
  readonly stack: Stack;
  readonly pc: number;
  readonly cycle: number;
  readonly from: number;
  readonly to: number;
}

/** A search takes a microsecond or two for each. */
const MOST_STOPS = 400_000;

/** The first one between two cycles. */
export function findOverflow<Stack extends DataObject>(
  stacks: readonly Stack[],
  from: number,
  to: number,
  past: Past,
): Overflow<Stack> | undefined {
  const { replay } = past;
  const { hart, code } = past.at(from);
  code.setBreakpoints(
    [],
    ({ spec: { op }, rd, rs1, rs2, imm }) =>
      rd === Register.Sp &&
      (op === Op.Addi ? rs1 === rd && imm < 0 : (op === Op.Add || op === Op.Sub) && (rs1 === rd || rs2 === rd)),
  );
  // At the very bottom of a stack is also the top of whatever lies below it.
  let pushedTo = 0;
  try {
    for (let [before, stops] = [-1, 0]; hart.cycle < to && hart.cycle > before && stops < MOST_STOPS; stops++) {
      before = hart.cycle;
      if (hart.isAsleep || !code.hasBreakpoint(hart.pc)) {
        replay.run(to);
        continue;
      }
      const [pc, old] = [hart.pc, hart.registers[Register.Sp] >>> 0];
      // The second half of `la sp, label` is no push.
      const isLoading =
        code.instructionAt(hart.previousPc)?.spec.format === 'upper' &&
        code.instructionAt(hart.previousPc)?.rd === Register.Sp;
      replay.step();
      const sp = hart.registers[Register.Sp] >>> 0;
      const stack = stacks.find(
        ({ address, bytes }) =>
          old >= address && old <= address + bytes && sp < address && (old > address || old === pushedTo),
      );
      if (stack && !isLoading) return { stack, pc, cycle: before, from: old, to: sp };
      pushedTo = isLoading ? 0 : sp;
    }
    return undefined;
  } finally {
    code.setBreakpoints([]);
  }
}

const CALLS_CYCLES = 20_000;

export function explainOverflow({ stack, pc, cycle, from, to }: Overflow<DataObject>, past: Past): Answer {
  const { map } = past;
  const { last } = past.record(cycle - CALLS_CYCLES, cycle + 1);
  const name = functionAt(pc, map);
  let depth = 0;
  for (let { call } = last; call; call = call.call) depth += Number(functionAt(call.pc, map) === name);
  const program = map.cProgramAt(pc);
  const scope = map.activationsAt(pc).at(0)?.entry;
  const [largest] = (scope ? [scope, ...scope.children] : [])
    .flatMap((inner) => program?.variablesOf(inner) ?? [])
    .map((entry) => ({ entry, size: program?.types.of(entry).size ?? 0 }))
    .filter(({ size }) => 4 * size >= stack.bytes)
    .sort((a, b) => b.size - a.size) as [{ entry: NonNullable<typeof scope>; size: number }?];
  const here = { address: pc, cycle };
  const partners: (Waypoint | undefined)[] = [
    largest &&
      saying(
        { ...here, at: program?.declarationOf(largest.entry) },
        kernelReason('large-local', { name: printable(largest.entry.name ?? ''), size: count(largest.size, 'byte') }),
      ),
    last.call && saying(spotOf(last.call, map), kernelReason('calls-deeper')),
    stack.declaration && saying({ ...here, at: stack.declaration }, kernelReason('declares-stack')),
  ];
  const reason =
    depth > 1
      ? kernelReason('recurses', { function: name, depth })
      : kernelReason('outgrows-stack', {
          function: name,
          frame: count(from - to, 'byte'),
          left: count(from - stack.address, 'byte'),
        });
  // The stack may be too small or the need too large, so no line is the cause by itself.
  return answerAt('path', spotOf({ pc, cycle }, map), reason, {
    partners: partners.filter((partner) => partner !== undefined),
  });
}
