import { hex } from '../../../base/isa/numbers';
import { Register, registerName } from '../../../base/isa/registers';
import { count, printable } from '../../../base/support/wording';
import type { SourceMap } from '../../../toolchain/project/source-map';
import type { Waypoint } from '../../causes/symptom';
import type { Blame } from '../rules/rule';
import type { Deed, Frame, Spoilage } from './frame';

// The line that answers for a breach of the calling convention, and what is wrong with it.

export const calleeName = (target: number, site: number | undefined, map: SourceMap): string =>
  printable(map.calleeAt(target, site) ?? hex(target));

export const nameOf = ({ target, call }: Frame, map: SourceMap): string =>
  call ? calleeName(target, call.address, map) : printable(map.symbolic(target) ?? hex(target));

const at = ({ address, cycle }: Deed, message: string): Waypoint => ({ address, cycle, message });

/** For `ra` or an `s` register that is not what it was at the call. `now` is the return. */
export function blameForKept(frame: Frame, register: number, now: Deed, map: SourceMap): Blame | undefined {
  const [name, owner] = [registerName(register), nameOf(frame, map)];
  const [first, last, save] = [frame.firstWrites[register], frame.lastWrites[register], frame.saves[register]];
  const lineOf = (deed: Deed): string => map.describe(deed.address);
  if (register === Register.Ra && frame.fall && !save)
    return at(
      frame.fall,
      `After this, ${owner} runs on into ${calleeName(frame.fall.into, undefined, map)}. End it with ${frame.call ? "'ret'" : 'the exit service'}.`,
    );
  if (!first || !last) return undefined;
  if (!save && last.from !== undefined && first !== last)
    return {
      ...at(first, `This overwrites ${name}, which ${owner} has not saved by then.`),
      trail: [at(last, `${name} is loaded from ${hex(last.from)}.`)],
    };
  if (!save) {
    const advice =
      register === Register.Ra
        ? 'Save it on the stack before, and load it again after.'
        : 'Save it on the stack first and load it before returning, or use a t register.';
    return at(first, `This ${first.isCall ? 'call ' : ''}overwrites ${name}, which ${owner} has not saved. ${advice}`);
  }
  if (last.from === undefined)
    return {
      ...at(
        { ...now, cycle: last.cycle },
        `${owner} saves ${name} at ${lineOf(save)}, but gets to this return without loading it again.`,
      ),
      trail: [at(last, `${name} is changed.`)],
    };
  if (last.from !== save.slot)
    return at(
      last,
      `This loads ${name} from ${hex(last.from)}, but ${lineOf(save)} has saved it at ${hex(save.slot)}.`,
    );
  return (
    save.overwrittenBy && {
      ...at(save.overwrittenBy, `This overwrites the word in which ${lineOf(save)} has saved ${name}.`),
      trail: [at(last, `${name} is loaded from there.`)],
    }
  );
}

/** `excess` is how far `sp` is above what it was at the call. */
export function blameForStack(frame: Frame, excess: number, map: SourceMap): Blame | undefined {
  const [first, last] = [frame.firstWrites[Register.Sp], frame.lastWrites[Register.Sp]];
  const [owner, bytes] = [nameOf(frame, map), count(Math.abs(excess), 'byte')];
  if (!first || !last) return undefined;
  if (first.address === last.address)
    return at(
      last,
      excess < 0
        ? `${owner} takes room on the stack here, and returns without giving ${bytes} of it back.`
        : `This gives back ${bytes} of stack that ${owner} has not taken.`,
    );
  return at(
    last,
    `This leaves sp ${bytes} too ${excess < 0 ? 'low' : 'high'}: it does not undo what ${owner} has done to sp from ${map.describe(first.address)} on.`,
  );
}

export function blameForSpoilt(
  { frame, set, overwritten }: Spoilage,
  register: number,
  now: Deed,
  map: SourceMap,
): Blame {
  const [name, callee] = [registerName(register), nameOf(frame, map)];
  const message = `This uses ${name} after the call of ${callee}, which may overwrite it and does. Keep the value in an s register, or save it around the call.`;
  const trail = [
    set && at(set, `${name} gets its value.`),
    frame.call && at(frame.call, `${callee} is called.`),
    overwritten && at(overwritten, `${callee} overwrites ${name}.`),
  ].filter((step) => step !== undefined);
  return { ...at({ ...now, cycle: trail.at(0)?.cycle ?? now.cycle }, message), trail };
}
