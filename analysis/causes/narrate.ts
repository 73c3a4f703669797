import { causeName, isEcall } from '../../base/isa/causes';
import { hex } from '../../base/isa/numbers';
import type { Machine } from '../../emulator/machine/machine';
import { placeName } from './place';
import type { Recording } from './recording';
import { formatOf, type Step, type Write } from './steps';
import type { Suspect, Waypoint } from './symptom';

// The words for what a recording holds.

export function trapName(cause = 0): string {
  return `the ${isEcall(cause) ? 'ecall' : causeName(cause)}`;
}

export function describeWrite({ step, place, value, source, isCopy }: Write, machine: Machine): string {
  const [name, shown] = [placeName(place, machine), hex(value)];
  const from = source && placeName(source.place, machine);
  switch (step.kind) {
    case 'start':
    case 'gap':
      return step.cycle === 0 ? `${name} has held ${shown} since the start.` : `${name} already holds ${shown}.`;
    case 'reset':
      return `The reset clears ${name}.`;
    case 'edit':
      return `${name} is set to ${shown} in the debugger.`;
    case 'device':
      return `${name} reads ${shown}, which comes from the hardware.`;
    case 'trap':
      return `At ${trapName(step.cause)}, ${name} ${isCopy ? 'holds' : 'becomes'} ${shown}.`;
    case 'instruction':
      if (formatOf(step) === 'store')
        return `${from ?? 'zero'} (${shown}) is stored ${name.startsWith('address') ? 'at' : 'to'} ${name}.`;
      if (formatOf(step) === 'load')
        return `${name} is loaded from ${placeName(step.target ?? 0, machine)}, and is ${shown}.`;
      return isCopy && from ? `${name} gets ${shown} from ${from}.` : `${name} becomes ${shown}.`;
  }
}

export function waypointAt({ pc, cycle }: Step, message: string): Waypoint {
  return { address: pc, cycle, message };
}

export function waypointOf(write: Write, { machine }: Recording<Machine>): Waypoint {
  return waypointAt(write.step, describeWrite(write, machine));
}

/** `writes` are what came of the step, in any order. */
export function suspect(
  step: Step,
  weight: number,
  reason: string,
  recording: Recording<Machine>,
  writes: readonly (Write | undefined)[] = [],
): Suspect {
  const trail = (): Waypoint[] =>
    writes.flatMap((write) =>
      write && write.step.index > step.index && write.step.kind !== 'device' ? waypointOf(write, recording) : [],
    );
  return { address: step.pc, cycle: step.cycle, reason, weight, trail };
}
