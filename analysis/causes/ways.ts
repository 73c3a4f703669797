import { Cause, isInterrupt } from '../../base/isa/causes';
import { Csr } from '../../base/isa/csrs';
import { Op } from '../../base/isa/instructions';
import { hex } from '../../base/isa/numbers';
import { Register } from '../../base/isa/registers';
import { characterLiteral, listed } from '../../base/support/wording';
import type { Machine } from '../../emulator/machine/machine';
import { type Lead, lead } from './lead';
import { reason } from './reasons';
import { csrPlace, placeName } from './recording/place';
import type { Recording } from './recording/recording';
import { isKey, ownPartOf, requestOf, requestsOf, selectorsOf } from './recording/requests';
import { copyChain, formatOf, isCarrying, readsOf, type Step, type Write } from './recording/steps';

// Where the way of a request falls short of what other requests get.

/** What the kernel has done in the runs that pass. */
export interface Passing {
  readonly lines: ReadonlySet<number>;
  /** The registers at each system call. */
  readonly calls: readonly (readonly number[])[];
  readonly keys: ReadonlySet<number>;
}

interface Way {
  readonly request: readonly Step[];
  readonly forks: readonly Step[];
  readonly own: readonly Step[];
  readonly trap: Step;
}

const SIGN_TESTS = [Op.Blt, Op.Bge, Op.Slt, Op.Slti, Op.Srai, Op.Srli];
const MASKS = [Op.Andi, Op.And, Op.Rem, Op.Remu];

const isAmong = (ops: readonly Op[], { instruction }: Step): boolean => ops.some((op) => op === instruction?.spec.op);

/** Where the request of a step has its last line to itself, before the exit that it shares. */
export function lastOwnStep(step: Step, recording: Recording<Machine>): Step {
  const { forks, own } = ownPartOf(requestOf(step, recording), recording);
  const isWork = (one: Step): boolean => forks.length > 0 || !(isCarrying(one) || isAmong([Op.Mret], one));
  return own.findLast((one) => one.call === own[0].call && isWork(one)) ?? forks.at(-1) ?? own.at(-1) ?? step;
}

/** A negative argument runs only lines that one which passes runs too. */
function untestedSign({ request, forks, own, trap }: Way, passing: Passing, recording: Recording): Lead | undefined {
  const isArgument = ({ held }: Write): boolean => held?.step === trap && held.place === Register.A0;
  const using = own.find((step) => readsOf(step).some((write) => isArgument(write) && write.value < 0));
  const failing = using && readsOf(using).find(isArgument)?.value;
  const isTest = (step: Step): boolean => isAmong(SIGN_TESTS, step) && readsOf(step).some(isArgument);
  if (!using || !failing || request.some(isTest) || !own.every(({ pc }) => passing.lines.has(pc))) return undefined;
  const selectors = forks.flatMap((fork) => selectorsOf(fork, recording)).filter(({ held }) => held);
  const nearest = passing.calls
    .filter(
      (registers) => registers[Register.A0] > 0 && selectors.every(({ place, value }) => registers[place] === value),
    )
    .map((registers) => registers[Register.A0])
    .sort((a, b) => Math.abs(a + failing) - Math.abs(b + failing))
    .at(0);
  return nearest
    ? lead(
        'omission',
        own.findLast(({ call, index }) => call === own[0].call && index <= using.index) ?? using,
        reason('sign-not-tested', { passing: nearest, failing }),
      )
    : undefined;
}

/** A number that is counted on from one request to the next, and that nothing here compares or masks. */
function unboundedCount({ request, own }: Way, needed: ReadonlySet<number>): Lead | undefined {
  const isSum = (step: Step): boolean =>
    isAmong([Op.Addi, Op.Add], step) && step.result?.isCopy === false && !step.result.held;
  const isCounted = (write: Write): boolean =>
    copyChain(write).some(
      ({ step }) =>
        step.index < request[0].index &&
        isSum(step) &&
        readsOf(step).some(({ step: from }) => formatOf(from) !== 'upper'),
    );
  const counts = [...new Map(own.map((step) => [step.pc, step])).values()].filter(
    (step) =>
      needed.has(step.pc) &&
      isSum(step) &&
      step.first?.place === step.result?.place &&
      step.first?.place !== Register.Sp &&
      step.first &&
      isCounted(step.first),
  );
  if (counts.length === 0) return undefined;
  const tests = request.filter((step) => formatOf(step) === 'branch' || isAmong(MASKS, step));
  const bounded = new Set([...new Set(tests.flatMap(readsOf))].flatMap(copyChain));
  const count = counts.find(
    ({ first, result }) => first && result && ![result, ...copyChain(first)].some((link) => bounded.has(link)),
  );
  return count?.result && lead('omission', count, reason('count-not-bounded', { value: count.result.value }));
}

/** A request of a kind that no passing run has, for which the kernel has no branch. */
function unknownKind({ request, forks, own, trap }: Way, passing: Passing, recording: Recording): Lead | undefined {
  const last = forks.at(-1);
  if (!last) return undefined;
  const selectors = [...new Set(forks.flatMap((fork) => selectorsOf(fork, recording)))];
  const isMatch = (fork: Step): boolean =>
    !isAmong([Op.Beq, Op.Bne], fork) || (fork.first?.value ?? 0) === (fork.second?.value ?? 0);
  const key = request[0].fetched;
  if (key && isKey(key, recording))
    return forks.some(isMatch) || passing.keys.has(key.value)
      ? undefined
      : lead('omission', last, reason('key-not-picked', { key: characterLiteral(key.value) }));
  const untested = (name: string): Lead => lead('omission', forks[0], reason('selector-not-tested', { name }));
  const tests = (place: number): boolean => selectors.some((selector) => selector.place === place);
  if (trap.cause === undefined || isInterrupt(trap.cause)) return undefined;
  if (trap.cause !== Cause.UserEcall) return tests(csrPlace(Csr.Mcause)) ? undefined : untested('mcause');
  const numbers = selectors.filter(({ held }) => held);
  const isKnown = passing.calls.some((registers) => numbers.every(({ place, value }) => registers[place] === value));
  const a7 = recording.steps.findLast(({ index, result }) => index < trap.index && result?.place === Register.A7)
    ?.result?.value;
  if (!tests(Register.A7) && isKnown && passing.calls.every((registers) => registers[Register.A7] !== a7))
    return untested('a7');
  const told = numbers.map(
    ({ place, value }) => `${placeName(place, recording.machine)} = ${value >>> 0 < 0x1000 ? value : hex(value)}`,
  );
  return (isKnown && own.length > 0) || isMatch(last) || told.length === 0
    ? undefined
    : lead('omission', last, reason('call-not-picked', { selectors: listed(told, 'and') }));
}

/** The first line of the one way that only failing runs take, where other requests do pass. */
function onlyInFailures(ways: readonly Way[], passing: Passing): Lead | undefined {
  const firsts = ways.flatMap(({ own }) => own.find(({ pc }) => !passing.lines.has(pc)) ?? []);
  const isOne = firsts.length > 0 && firsts.every(({ pc }) => pc === firsts[0].pc);
  return isOne && passing.calls.length + passing.keys.size > 0
    ? lead('decision', firsts[0], reason('only-in-failures'))
    : undefined;
}

/** The line outside all routines from which a step has come. */
const outermost = (step: Step): Step => (step.call ? outermost(step.call) : step);

/**
 * Compares the request of the kernel's step `at`, or else all of a recording, with those that pass. `needed` are the lines that the
 * symptom depends on.
 */
export function explainWays(
  at: Step | undefined,
  needed: ReadonlySet<number>,
  passing: Passing,
  recording: Recording,
): Lead[] {
  const wayOf = (request: readonly Step[]): Way => ({
    request,
    trap: request[0].visit.steps[0],
    ...ownPartOf(request, recording),
  });
  const all = requestsOf(recording.kernel.steps, recording);
  const keyOf = (request: readonly Step[]): string =>
    `${request[0].fetched?.value} ${[...new Set(request.map(({ pc }) => pc))].join()}`;
  const ways = [...new Map(all.map((request) => [keyOf(request), request])).values()].map(wayOf);
  const own = at ? [wayOf(requestOf(at, recording))] : ways;
  const { last } = recording;
  const isAlone =
    all.length === 1 && last.isKernel && last.visit === recording.boot && !all[0].some(({ stored }) => stored);
  return [
    ...own.map((way) => untestedSign(way, passing, recording)),
    ...own.map((way) => unknownKind(way, passing, recording)),
    ...ways.map((way) => unboundedCount(way, needed)),
    isAlone ? lead('omission', outermost(last), reason('gets-no-further')) : undefined,
    onlyInFailures(own, passing),
  ].filter((found) => found !== undefined);
}
