import { originOf } from '../../analysis/causes/recording/origin';
import { csrPlace, isRegister, memoryPlace, type Place } from '../../analysis/causes/recording/place';
import { trailStepOf } from '../../analysis/findings/explanation';
import { UserError } from '../../base/support/user-error';
import { quoted } from '../../base/support/wording';
import type { Trail } from '../protocol/custom-protocol';
import { compileFormatted } from '../expressions/formats';
import { ownerOf } from '../stack/stack';
import { targetOf } from './c-variables';
import type { Inspection } from './variable';

/** Where the value of a register, a CSR or a word of memory has come from, as the frame sees it. */
export function trailOf({ debuggee, viewpoint }: Inspection, expression: string): Trail {
  const { history, map, machine } = debuggee;
  const { named, memory, c } = compileFormatted(expression, debuggee, viewpoint.pc);
  let place: Place | undefined = memory && memoryPlace(memory.address(viewpoint));
  const target = c && targetOf(c(viewpoint));
  if (target?.kind === 'memory') place = memoryPlace(target.address);
  else if (target?.kind === 'register') place = target.number;
  else if (named?.kind === 'register' && named.number !== 0) place = named.number;
  else if (named?.kind === 'csr' || named?.kind === 'field') place = csrPlace(named.csr.number);
  if (place === undefined)
    throw new UserError(
      `${quoted(expression)} is nothing that a program writes. Ask about a register, a CSR or a word of memory, such as t0, mepc or [0x100].`,
    );
  const suspended = ownerOf(debuggee, viewpoint).flow;
  const cycle = suspended && isRegister(place) ? suspended.cycle : machine.hart.cycle;
  const steps = originOf(place, cycle, history, map).map((waypoint) => trailStepOf(waypoint, map));
  return { title: `Where ${expression.trim()} came from`, steps };
}
