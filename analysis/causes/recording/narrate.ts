import { causeName, isEcall } from '../../../base/isa/causes';
import { hex } from '../../../base/isa/numbers';
import { registerName } from '../../../base/isa/registers';
import { count, listed } from '../../../base/support/wording';
import type { Machine } from '../../../emulator/machine/machine';
import { placeName } from './place';
import type { Recording } from './recording';
import { formatOf, type Write } from './steps';
import type { Waypoint } from '../symptom';

// The words for what a recording holds.

export function trapName(cause = 0): string {
  return `the ${isEcall(cause) ? 'ecall' : causeName(cause)}`;
}

const MOST_NAMED = 8;

/** `t0, t1 and ra` */
export function registerList(registers: readonly number[]): string {
  const names = registers.map(registerName);
  const isLong = names.length > MOST_NAMED;
  return listed(isLong ? [...names.slice(0, 4), count(names.length - 4, 'other register')] : names, 'and');
}

type Names = Pick<Recording<Machine>, 'machine' | 'map'>;

function describeWrite({ step, place, value, source, isCopy }: Write, { machine, map }: Names): string {
  const [name, shown] = [placeName(place, machine, map), hex(value)];
  const from = source && placeName(source.place, machine, map);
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
        return `${name} is loaded from ${placeName(step.target ?? 0, machine, map)}, and is ${shown}.`;
      return isCopy && from ? `${name} gets ${shown} from ${from}.` : `${name} becomes ${shown}.`;
  }
}

export function waypointOf(write: Write, names: Names): Waypoint {
  return { address: write.step.pc, cycle: write.step.cycle, message: describeWrite(write, names) };
}
