import { isEcall } from '../../base/isa/causes';
import { Csr } from '../../base/isa/csrs';
import { Op } from '../../base/isa/instructions';
import { hex, shownNumber } from '../../base/isa/numbers';
import { registerName } from '../../base/isa/registers';
import { characterLiteral } from '../../base/support/wording';
import { explainAddress } from './addresses';
import { blockChoice, explainCleared } from './destination';
import { type Lead, lead, suspicions, suspicionsAlong } from './lead';
import { reason } from './reasons';
import { csrAt, isMemory, isRegister, MEPC, placeName, portAt } from './recording/place';
import type { Recording } from './recording/recording';
import { isKey, ownPartOf, requestOf } from './recording/requests';
import { sliceOf } from './recording/slice';
import {
  copyChain,
  formatOf,
  isCarrying,
  isConstant,
  isKernelCode,
  isUnwritten,
  readsOf,
  type Step,
  type Write,
} from './recording/steps';
import { lastOwnStep } from './ways';

// Why the kernel has given a wrong result, shown a wrong character, or chosen the wrong program.

/** A counter that was read after a reset, with no write to it in between. */
function explainCounter({ place, step }: Write, recording: Recording): Lead[] {
  const isCounter = isMemory(place)
    ? portAt(place, recording.machine)?.name.startsWith('mtime')
    : csrAt(place) >= Csr.Mcycle;
  const reset = recording.steps.findLast(({ kind, index }) => kind === 'reset' && index < step.index);
  if (step.kind !== 'device' || !isCounter || !reset) return [];
  const write = recording.steps.slice(reset.index, step.index + 1).findLast(({ stored }) => stored?.place === place);
  return write ? suspicions(write) : [explainCleared(reset, placeName(place, recording.machine), recording)];
}

/** A program has got a wrong value from the kernel. */
export function explainResult(write: Write, recording: Recording): Lead[] {
  const chain = copyChain(write);
  const made = chain[chain.length - 1];
  const others = [...explainCounter(made, recording), ...suspicionsAlong(chain)];
  const isCall = ({ kind, cause }: Step): boolean => kind === 'trap' && isEcall(cause);
  const source = chain.find(({ step }) => isCall(step) || (isKernelCode(step) && !isCarrying(step)))?.step;
  const [trap, serving] = source?.visit.steps ?? [];
  if (!source || !isRegister(write.place) || !isCall(trap)) return others;
  const name = registerName(write.place);
  const last = lastOwnStep(serving, recording);
  const { own } = ownPartOf(requestOf(serving, recording), recording);
  if (source === trap) {
    const lost = own.findLast(({ result }) => result?.place === write.place && !result.isRead && !result.held)?.result;
    return lost
      ? [lead('omission', lost.step, reason('result-not-kept', { name }), [lost.replacedBy]), ...others]
      : [lead('omission', last, reason('result-not-written', { name })), ...others];
  }
  const facts = { name, value: shownNumber(write.value) };
  const isMeant = own.includes(source) && (isConstant(made) || !source.result?.isRead);
  return [
    ...others,
    isMeant
      ? lead('decision', source, reason('gives-result', facts), chain)
      : lead('decision', last, reason('ends-with-result', facts)),
  ];
}

const MOST_OPERANDS = 50;

/** What the kernel had given to the program's branch that led here. */
export function complainedOf(recording: Recording): Write | undefined {
  const branch = recording.steps.findLast((step) => formatOf(step) === 'branch' && !step.isKernel);
  const isGiven = ({ step }: Write): boolean => step.isKernel || step.kind === 'trap' || step.kind === 'reset';
  const operands = branch ? readsOf(branch) : [];
  for (const operand of operands)
    if (operands.length < MOST_OPERANDS && !isGiven(operand))
      operands.push(...(operand.source ? [operand.source] : readsOf(operand.step)));
  return operands
    .filter(isGiven)
    .sort((a, b) => b.step.index - a.step.index)
    .at(0);
}

/** The last step has shown a wrong character. It was made in the kernel, or fetched from the wrong place. */
export function explainShown(store: Step, recording: Recording): Lead[] {
  const { steps, machine } = recording;
  const chain = store.second ? copyChain(store.second) : [];
  const load = chain.find(({ step }) => step.isKernel && formatOf(step) === 'load')?.step;
  const shown = characterLiteral((store.second?.value ?? 0) & 0xff);
  const made = chain.at(-1);
  const reading = made && isKey(made, recording) ? chain.at(-2)?.step : undefined;
  const asking = steps.findLast(
    ({ fetched, index }) =>
      index < (reading?.index ?? 0) && portAt(fetched?.place, machine)?.name.startsWith('keyboard'),
  );
  const isReady = asking?.fetched && !isKey(asking.fetched, recording) && asking.fetched.value & 1;
  if (reading && !isReady) return [lead('omission', reading, reason('key-not-ready'), chain), ...suspicions(asking)];
  if (made && isKernelCode(made.step) && !made.held)
    return [lead('decision', made.step, reason('makes-character', { shown }), chain), ...suspicionsAlong(chain)];
  if (!load?.fetched) return suspicionsAlong(chain);
  const { fetched } = load;
  const facts = { shown, slot: placeName(fetched.place, machine) };
  const others = [...explainAddress(load, chain), ...suspicionsAlong(chain)];
  const isTyped = (write: Write): boolean => copyChain(write).some((link) => isKey(link, recording));
  const isDisplayed = ({ stored }: Step): boolean => portAt(stored?.place, machine)?.name === 'display_data';
  const displayed = new Set(steps.filter(isDisplayed).flatMap(({ stored }) => (stored ? copyChain(stored) : [])));
  const older = steps.find(
    ({ stored, index }) =>
      stored &&
      index < fetched.step.index &&
      isMemory(stored.place) &&
      !stored.replacedBy &&
      !displayed.has(stored) &&
      isTyped(stored),
  )?.stored;
  if (older && isTyped(fetched)) {
    const storing = lead('decision', fetched.step, reason('stores-key', facts));
    const overtaking = reason('takes-newer-key', { shown, older: characterLiteral(older.value & 0xff) });
    return [{ ...lead('decision', load, overtaking, chain), partners: [storing] }, ...others];
  }
  const isAgain = steps.some((step) => step.pc === load.pc && step.index < load.index && step.fetched === fetched);
  const fault = isUnwritten(fetched) && fetched.value === 0 ? 'shows-unstored' : isAgain ? 'shows-again' : undefined;
  return fault ? [...others, lead('decision', load, reason(fault, facts), chain)] : others;
}

/** A time that is counted from the same line in an earlier trap has the kernel's own cycles in it. */
export function explainCharge({ machine, kernel }: Recording): Lead[] {
  const isClock = ({ result, target, instruction }: Step): boolean =>
    result !== undefined && (instruction?.csr === Csr.Mcycle || portAt(target, machine)?.name === 'mtime');
  const readOf = (write: Write | undefined): Step | undefined =>
    write && copyChain(write).find(({ step }) => isClock(step))?.step;
  return sliceOf(kernel.steps.slice(-1), true).flatMap(({ instruction, first, second }) => {
    const [now, then] = [readOf(first), readOf(second)];
    const noting = second && copyChain(second).find(({ step }) => formatOf(step) === 'store')?.step;
    const isTrapToTrap = instruction?.spec.op === Op.Sub && now && now.pc === then?.pc && now.visit !== then.visit;
    return isTrapToTrap && noting ? [lead('omission', noting, reason('counts-from-trap'), [second])] : [];
  });
}

/** The last `mret` has started a program whose turn it is not. */
export function explainChoice(recording: Recording): Lead[] {
  const mret = recording.steps.findLast(({ instruction }) => instruction?.spec.op === Op.Mret);
  if (!mret?.fetched) return [];
  const isHere = ({ step }: Write): boolean => step.visit === mret.visit && isKernelCode(step);
  const ways = [...copyChain(mret.fetched)];
  for (const { source } of ways) if (source && isHere(source) && !ways.includes(source)) ways.push(source);
  const load = ways.find((write) => isHere(write) && formatOf(write.step) === 'load')?.step;
  const choosing = load && blockChoice(load);
  const isSame = recording.holder(MEPC).held?.step.visit === mret.visit;
  return [
    choosing && !isSame
      ? lead('decision', choosing.step, reason('chooses', { value: hex(choosing.value) }), [mret.fetched])
      : lead('decision', lastOwnStep(mret, recording), reason(isSame ? 'chooses-same' : 'chooses-on-way')),
    ...suspicions(load?.first?.step, mret.fetched.step),
  ];
}
