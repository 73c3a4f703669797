import { isCall, isJump } from '../../../base/isa/encoding';
import { Register } from '../../../base/isa/registers';
import type { PlainMachine } from '../../../emulator/machine/machines';
import type { SourceMap } from '../../../toolchain/project/source-map';
import type { Alarm } from '../finding';
import { programNote } from '../program-notes';
import { calleeName } from './blame';
import { Routes } from './routes';

// A run may end at the end of the code, and a `jal` may be meant as a plain jump. So a call that is still under way
// there proves nothing: the program has to show that it expects the call to come back.

export interface OpenCall {
  /** Absent if a check has made the call. */
  readonly site?: number;
  readonly target: number;
  readonly cycle?: number;
}

/** Each takes a walk through the program. */
const MOST_CALLS_JUDGED = 32;

const ENDING = 'exit|quit|halt|abort|terminate|die|bye|stop|error|err|fail|failure';
const PLACE = 'end|done|fin|finish|finished|out|skip|next|over|after|cont|continue|else|endif|loop|label|target|l';
/** What may stand beside those words, as in `end_of_program`. `find_end` and `next_prime` are functions. */
const FILLER = 'the|of|main|program|prog|code|all|game|if|for|while|here';

/** Part of the name of code that reports an error. */
const TROUBLE = /(^|_)err|error|fail|invalid|illegal|overflow|by_?zero|panic/i;
const LONGEST_NAME = 32;

const consistsOf = (name: string, words: string): boolean =>
  name.length <= LONGEST_NAME &&
  new RegExp(`^(${FILLER})*(${words})(${words}|${FILLER})*$`).test(name.toLowerCase().replace(/[^a-z]/g, ''));
const namesAnEnding = (name: string): boolean => consistsOf(name, `${ENDING}|end`);
const namesAPlace = (name: string): boolean => consistsOf(name, `${ENDING}|${PLACE}`);

class Inquest {
  private readonly routes: Routes;
  private readonly last: number;
  /** What the program can run without being in a call. */
  private readonly topLevel: ReadonlySet<number>;

  constructor(
    private readonly machine: PlainMachine,
    private readonly map: SourceMap,
  ) {
    this.routes = new Routes(machine);
    this.last = machine.hart.previousPc;
    this.topLevel = this.routes.within(machine.image.entry);
  }

  /** For a run that has not been watched throughout: only a call can lead to code that the top level does not reach. */
  inferredCalls(hasRun: (address: number) => boolean): OpenCall[] {
    const { machine, routes, last } = this;
    if (this.topLevel.has(last)) return [];
    const latest = machine.hart.registers[Register.Ra] - 4;
    const leadsHere = new Map<number, boolean>();
    return machine.code
      .addressesWhere(isCall)
      .filter(hasRun)
      .sort((a, b) => Number(b === latest) - Number(a === latest))
      .flatMap((site) => {
        const target = routes.targetOf(site);
        if (target === undefined) return [];
        if (!leadsHere.has(target)) leadsHere.set(target, routes.within(target).has(last));
        return leadsHere.get(target) ? { site, target } : [];
      });
  }

  lacksReturn({ site, target }: OpenCall): boolean {
    if (site === undefined) return true;
    const { machine, routes, map } = this;
    const body = routes.within(target);
    // A `jal` into its own code is a loop, or a recursion that has an outer call to answer for it.
    if (!machine.code.instructionAt(target) || !machine.code.instructionAt(site + 4) || body.has(site)) return false;
    const name = calleeName(target, site, map);
    const canReturn = [...body].some(routes.isReturn);
    if (canReturn && this.hasQuit(body)) return false;
    return canReturn ? !namesAPlace(name) : this.isAwaited(site, target, name);
  }

  /** Whether a function has jumped to the end of the program on purpose, as after an error. */
  private hasQuit(body: ReadonlySet<number>): boolean {
    const { machine, routes, map, last } = this;
    const isJumpedTo = (address: number): boolean => [...body].some((from) => routes.targetOf(from) === address);
    const isEnding = (address: number): boolean =>
      this.topLevel.has(address) ||
      (routes.isService(last) && map.labelsAt(address).some(({ name }) => TROUBLE.test(name))) ||
      map
        .labelsAt(address)
        .some(({ name }) => name !== 'end' && !/loop|while|for|if/i.test(name) && namesAnEnding(name));
    const joinsTopLevel = (from: number): boolean =>
      !this.topLevel.has(from) &&
      !isCall(machine.code.instructionAt(from)) &&
      this.topLevel.has(routes.targetOf(from) ?? NaN);
    if (this.topLevel.has(last) && [...body].some(joinsTopLevel)) return true;
    if (routes.targetOf(last) === machine.hart.pc) return isEnding(machine.hart.pc);
    for (let address = last; body.has(address); address -= 4) {
      if (address < last && isJump(machine.code.instructionAt(address)) && !isCall(machine.code.instructionAt(address)))
        break;
      if (isJumpedTo(address) && isEnding(address)) return true;
    }
    return false;
  }

  /** Whether the code after a call is there for the return of a function that has no `ret` at all. */
  private isAwaited(site: number, target: number, name: string): boolean {
    const { machine, routes, map, last } = this;
    const next = site + 4;
    const sequel = [...routes.within(next)];
    const returns = (other: number): boolean => other !== site && routes.targetOf(other) !== target;
    const hasOtherWayIn = routes.through(machine.image.entry, returns).has(next);
    const exits = sequel.some(routes.exits);
    // A program that has an exit does not mean to end in a calculation whose result nothing uses.
    const endsInCalculation = (machine.code.instructionAt(last)?.rd ?? 0) !== 0;
    if (hasOtherWayIn) return exits && endsInCalculation && !sequel.includes(target) && !namesAPlace(name);
    const mayBeUnusedFunction = map.labelsAt(next).length > 0 && sequel.some(routes.isReturn);
    const accessesRa = (format: 'load' | 'store'): boolean =>
      sequel.some((address) => {
        const instruction = machine.code.instructionAt(address);
        return instruction?.spec.format === format && (instruction.rd || instruction.rs2) === Register.Ra;
      });
    // Code that loads `ra` and has not stored it is the rest of the caller.
    if (mayBeUnusedFunction) return accessesRa('load') && !accessesRa('store');
    // Without any output, the lines in between may be there to show that a jump skips them.
    const skipped = sequel.filter((address) => address > site && address < target);
    if (sequel.includes(target)) return !namesAPlace(name) && skipped.some(routes.isService);
    return !namesAPlace(name) || sequel.some((address) => routes.isService(address) && !routes.exits(address));
  }
}

function alarmFor({ site, target, cycle }: OpenCall, { hart, code }: PlainMachine, map: SourceMap): Alarm {
  const name = calleeName(target, site, map);
  const address = hart.previousPc;
  const hasJumped = hart.pc !== address + 4 || isJump(code.instructionAt(address));
  const call = site === undefined || cycle === undefined ? [] : [{ address: site, cycle }];
  return {
    code: 'missing-return',
    standsAlone: true,
    address,
    cycle: hart.cycle,
    message: programNote('ran-off-end', { name }).text,
    clue: { kind: 'seen' },
    answer: {
      basis: 'path',
      address,
      cycle: hart.cycle - 1,
      reason: programNote(hasJumped ? 'jump-to-end' : 'no-return-follows', { name }),
      trail: [],
      partners: call.map((deed) => ({ ...deed, message: programNote('call-waits', { name }).text })),
    },
  };
}

/**
 * Call when the run is at the end of the code. `calls` are those under way, the innermost first.
 * `hasRun` is given if some may have been missed.
 */
export function missingReturn(
  calls: readonly OpenCall[],
  machine: PlainMachine,
  map: SourceMap,
  hasRun?: (address: number) => boolean,
): Alarm | undefined {
  if (calls.length === 0 && !hasRun) return undefined;
  const inquest = new Inquest(machine, map);
  const bySite = new Map<number | undefined, OpenCall>();
  for (const call of [...calls, ...(hasRun ? inquest.inferredCalls(hasRun) : [])])
    if (!bySite.has(call.site)) bySite.set(call.site, call);
  for (const call of [...bySite.values()].slice(0, MOST_CALLS_JUDGED)) {
    // After `jal exit`, the calls further out are not meant to come back either.
    const isQuitting = call.site !== undefined && namesAnEnding(calleeName(call.target, call.site, map));
    if (isQuitting && !bySite.has(undefined)) return undefined;
    if (!isQuitting && inquest.lacksReturn(call)) return alarmFor(call, machine, map);
  }
  return undefined;
}
