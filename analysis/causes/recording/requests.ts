import { isInterrupt } from '../../../base/isa/causes';
import { Csr } from '../../../base/isa/csrs';
import { Register } from '../../../base/isa/registers';
import type { Machine } from '../../../emulator/machine/machine';
import { csrPlace, portAt } from './place';
import { reachableFrom, successorsOf } from './reach';
import type { Recording } from './recording';
import { formatOf, ingredientsOf, isCarrying, isKernelCode, readsOf, type Step, type Write } from './steps';

// A request is the kernel's work on one thing: on a trap, on the boot, or on a key that it has polled for.

export const isKey = ({ place, step }: Write, { machine }: Recording<Machine>): boolean =>
  step.kind === 'device' && portAt(place, machine)?.name === 'keyboard_data';

export function requestsOf(steps: readonly Step[], recording: Recording<Machine>): Step[][] {
  const requests: Step[][] = [];
  for (const step of steps.filter(isKernelCode)) {
    const last = requests.at(-1);
    const isPolled = step.fetched && step.visit.steps[0].kind !== 'trap' && isKey(step.fetched, recording);
    if (last?.[0].visit === step.visit && !isPolled) last.push(step);
    else requests.push([step]);
  }
  return requests;
}

export function requestOf(step: Step, recording: Recording<Machine>): Step[] {
  const requests = requestsOf(step.visit.steps, recording);
  return requests.findLast(([first]) => first.index <= step.index) ?? requests.at(0) ?? [];
}

/** What a branch goes by, of the things that say what is asked for: the cause of the trap, the number of the call, the key. */
export function selectorsOf(step: Step, recording: Recording<Machine>): Write[] {
  const isSelector = (write: Write): boolean =>
    write.step.index >= step.visit.steps[0].index &&
    (write.place === csrPlace(Csr.Mcause) ||
      isKey(write, recording) ||
      (write.held === write &&
        !isInterrupt(write.step.cause ?? 0) &&
        [Register.A6, Register.A7].includes(write.place)));
  return formatOf(step) === 'branch' ? readsOf(step).flatMap(ingredientsOf).filter(isSelector) : [];
}

export const isDispatch = (step: Step, recording: Recording<Machine>): boolean =>
  selectorsOf(step, recording).length > 0;

/** What a request has to itself. `forks` are the branches that tell it from others. */
export function ownPartOf(request: readonly Step[], recording: Recording<Machine>): { forks: Step[]; own: Step[] } {
  const { code } = recording.machine;
  const seen = new Set<number>();
  const forks = request.filter((step) => seen.size < seen.add(step.pc).size && isDispatch(step, recording));
  const fork = forks.at(-1);
  const isBefore = ({ index }: Step): boolean => index <= (fork?.index ?? -1);
  const otherSides = forks.flatMap(({ pc, nextPc }) => successorsOf(pc, code).filter((next) => next !== nextPc));
  // The boot code often ends in the handler's exit.
  const handlers =
    request.at(0)?.visit === recording.boot ? [recording.holder(csrPlace(Csr.Mtvec)).value].filter(Boolean) : [];
  const shared = reachableFrom(
    [...otherSides, ...handlers],
    code,
    new Set(request.filter(isBefore).map(({ pc }) => pc)),
  );
  const isSaving = (step: Step): boolean => isCarrying(step) && step.target !== undefined;
  return { forks, own: request.filter((step) => !isBefore(step) && !shared.has(step.pc) && !isSaving(step)) };
}
