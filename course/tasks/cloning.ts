import type { Clue } from '../../analysis/causes/symptom';
import { CALLS_2024 } from '../../base/board/calls';
import { Cause } from '../../base/isa/causes';
import { Register, registerNumber } from '../../base/isa/registers';
import type { Sentence } from '../../base/support/catalogue';
import { count, times } from '../../base/support/wording';
import type { CheckSet } from '../checks/check';
import {
  expectProgress,
  expectTurnLength,
  expectTurns,
  expectUserMode,
  memoryCheck,
  timedTurns,
} from '../checks/expectations';
import { Failure, Untested } from '../checks/failure';
import { expectRegistersKept, expectResumed } from '../checks/kept-registers';
import type { Edge, Observation, Stay } from '../checks/observation';
import {
  ASK_TWICE,
  ATTEMPTS,
  CHAIN,
  EARLY_CLONE,
  FOUR_BUSY,
  MANY_CLONES,
  ONE_CALLER,
  ONE_CLONE,
} from './cloning-scenarios';
import { SystemCall } from './system-call';
import { shortfall } from '../checks/shortfalls';

const MEMORY_BOUND = 0xfff;
const RESULT: Clue = { kind: 'value', place: Register.A0 };

const valueIn = ({ registers }: Edge, name: string): number => registers[registerNumber(name) ?? 0];

/** The states in which processes have come to rest, each once. */
function finalStates(run: Observation): Edge[] {
  expectUserMode(run);
  const spin = (run.project.programs[1].symbols.find('spin')?.address ?? 0) | 0;
  const ends = run.stays
    .filter(({ end }) => end.pc === spin)
    .map(({ start, end }) => ({ ...end, address: start.address }));
  const states: Edge[] = [];
  for (const end of ends)
    if (!states.some(({ registers }) => registers.every((value, index) => value === end.registers[index])))
      states.push(end);
  return states;
}

/** The stay that a clone call ended, and those after it. */
function aroundClone(run: Observation): { call: Stay; later: Stay[] } {
  expectUserMode(run);
  const index = run.stays.findIndex(({ cause }) => cause === Cause.UserEcall);
  if (index < 0 || index === run.stays.length - 1)
    throw new Untested(shortfall(index < 0 ? 'clone-not-reached' : 'clone-stuck'), run.end);
  return { call: run.stays[index], later: run.stays.slice(index + 1) };
}

function judgeGetpid(run: Observation): void {
  const state = finalStates(run).at(0);
  if (!state) throw new Failure(shortfall('getpid-stuck'), run.end);
  const ids = [valueIn(state, 's1'), valueIn(state, 's2')];
  const returned = run.stays.find(
    (_, index) =>
      run.stays[index - 1]?.cause === Cause.UserEcall && run.stays[index].start.registers[Register.A0] !== 1,
  );
  if (ids.some((id) => id !== 1))
    throw new Failure(shortfall('first-id', { first: ids[0], second: ids[1] }), returned?.start ?? state, RESULT);
}

function judgeResults(run: Observation): void {
  const states = finalStates(run).map((state) => ({ result: valueIn(state, 's1'), id: valueIn(state, 's2') }));
  const { call, later } = aroundClone(run);
  const returns = later.filter(({ start }) => start.pc === call.end.pc + 4).map(({ start }) => start);
  const wrong = (said: Sentence, result: number): Failure => {
    const moment = returns.findLast(({ registers }) => registers[Register.A0] === result);
    return new Failure(said, moment ?? run.end, moment && RESULT);
  };
  const parent = states.find(({ id, result }) => id === 1 && result !== 0) ?? states.find(({ id }) => id === 1);
  const child = states.find((state) => state !== parent);
  if (!parent) throw new Failure(shortfall('parent-stuck'), run.end);
  if (!child) throw new Failure(shortfall('no-child'), run.end);
  if (states.length > 2) throw new Failure(shortfall('process-count', { processes: states.length }), run.end);
  if (child.result !== 0) throw wrong(shortfall('child-result', { actual: child.result }), child.result);
  if (child.id <= 1) throw new Failure(shortfall('child-id', { actual: child.id }), run.end);
  if (parent.result !== child.id)
    throw wrong(shortfall('parent-result', { wanted: child.id, actual: parent.result }), parent.result);
}

function judgeChild(run: Observation): void {
  const { call, later } = aroundClone(run);
  const child = later.find(({ start }) => start.registers[Register.A0] === 0);
  if (!child) throw new Failure(shortfall('no-child'), run.end);
  expectResumed(call, child.start, 1 << Register.A0);
}

function judgeParentFirst(run: Observation): void {
  const [{ start }] = aroundClone(run).later;
  if (start.registers[Register.A0] === 0) throw new Failure(shortfall('child-first'), start, RESULT);
}

function expectDistinctIds(states: readonly Edge[], run: Observation): number[] {
  const ids = states.map((state) => valueIn(state, 'a0'));
  const twin = states.find((_, index) => ids.indexOf(ids[index]) !== index || ids[index] < 1);
  if (twin || !ids.includes(1))
    throw new Failure(shortfall('ids', { ids: ids.join(', ') || 'none' }), twin ?? run.end, twin && RESULT);
  return ids;
}

function cloneResults(run: Observation): { results: number[]; parent: Edge } {
  const parent = finalStates(run).find((state) => valueIn(state, 'a0') === 1);
  if (!parent) throw new Untested(shortfall('parent-stuck'), run.end);
  return { parent, results: Array.from({ length: ATTEMPTS }, (_, index) => valueIn(parent, `s${index + 1}`)) };
}

function judgeIds(run: Observation): void {
  const children = expectDistinctIds(finalStates(run), run).filter((id) => id !== 1);
  const { results, parent } = cloneResults(run);
  const [promised, actual] = [results.filter((result) => result !== -1), children].map((ids) =>
    ids.toSorted((a, b) => a - b).join(', '),
  );
  if (promised !== actual || children.length === 0) {
    throw new Failure(shortfall('ids-differ', { wanted: promised || 'none', actual: actual || 'none' }), parent);
  }
}

/** "The creation of 8 processes" can be read as eight in all, or as eight besides the first. */
function expectEightOrNine(processes: number, said: Sentence, moment: Edge | Observation['end']): string | undefined {
  if (processes !== 8 && processes !== 9) throw new Failure(said, moment);
  return processes === 9
    ? 'There can be nine processes: the first and eight clones. The handout can be read that way; it means eight in all.'
    : undefined;
}

function judgeLimit(run: Observation): string | undefined {
  const { results, parent } = cloneResults(run);
  const successes = results.findIndex((result) => result <= 0);
  const isClean = successes >= 0 && results.slice(successes).every((result) => result === -1);
  return expectEightOrNine(isClean ? successes + 1 : 0, shortfall('limit', { results: results.join(', ') }), parent);
}

function judgeChain(run: Observation): void {
  const states = finalStates(run);
  expectDistinctIds(states, run);
  const generations = states.map((state) => valueIn(state, 's1')).sort((a, b) => a - b);
  const isChain = generations.every((generation, index) => generation === index + 1);
  expectEightOrNine(isChain ? states.length : 0, shortfall('chain', { generations: generations.join(', ') }), run.end);
}

/** The turns from when all four processes have made their calls. */
function steadyTurns(run: Observation): Stay[] {
  const turns = run.stays
    .slice(run.stays.findLastIndex(({ cause }) => cause === Cause.UserEcall) + 2)
    .filter(({ cause }) => cause === Cause.Timer);
  expectProgress(timedTurns(run), Untested);
  expectTurns(run, turns, 12);
  return turns;
}

function judgeRoundRobin(run: Observation): void {
  const turns = steadyTurns(run);
  const marks = turns.map(({ end }) => valueIn(end, 's11'));
  const unfair = turns.find((_, index) => index >= 3 && new Set(marks.slice(index - 3, index + 1)).size < 4);
  if (unfair) throw new Failure(shortfall('unfair'), unfair.start, { kind: 'choice' });
}

function judgeStarvation(run: Observation): void {
  const turns = [0, 1].map((mark) => run.stays.filter(({ start }) => valueIn(start, 's11') === mark).length);
  const childTurns = timedTurns(run).filter(({ end }) => valueIn(end, 's11') === 0).length;
  if (childTurns < 3 || turns[1] < 3) {
    throw new Failure(shortfall('starves', { turns: count(childTurns, 'turn'), times: times(turns[1]) }), run.end);
  }
}

export const CLONING: CheckSet = {
  id: 'cloning',
  userPrograms: 1,
  memoryBound: MEMORY_BOUND,
  numbers: [SystemCall.Getpid, SystemCall.Clone, -SystemCall.Getpid, -SystemCall.Clone, -7, -8, 300, 370],
  checks: [
    { name: 'getpid', title: 'getpid gives the first process 1', scenarios: [ASK_TWICE], judge: judgeGetpid },
    {
      name: 'return-values',
      title: "clone gives the parent the child's id, and the child 0",
      scenarios: [ONE_CLONE],
      judge: judgeResults,
    },
    {
      name: 'child-registers',
      title: "The child starts after the call, with the parent's registers",
      scenarios: [ONE_CLONE],
      judge: judgeChild,
    },
    { name: 'parent-first', title: 'The parent goes on first', scenarios: [EARLY_CLONE], judge: judgeParentFirst },
    {
      name: 'unique-ids',
      title: 'Ids are unique, and getpid agrees with clone',
      scenarios: [MANY_CLONES],
      judge: judgeIds,
    },
    { name: 'limit', title: 'Beyond eight processes, clone gives -1', scenarios: [MANY_CLONES], judge: judgeLimit },
    { name: 'clones-of-clones', title: 'A clone can clone', scenarios: [CHAIN], judge: judgeChain },
    {
      name: 'registers',
      title: 'Calls and switches keep every register but the result',
      scenarios: [ASK_TWICE, FOUR_BUSY],
      judge: (run) => expectRegistersKept(run, { calls: CALLS_2024 }),
    },
    {
      name: 'round-robin',
      title: 'Every process gets one turn per round',
      scenarios: [FOUR_BUSY],
      judge: judgeRoundRobin,
    },
    {
      name: 'turn-length',
      title: 'A turn takes about 300 cycles',
      scenarios: [FOUR_BUSY],
      judge: (run) => expectTurnLength(steadyTurns(run)),
    },
    { name: 'no-starvation', title: 'System calls starve nobody', scenarios: [ONE_CALLER], judge: judgeStarvation },
    memoryCheck(MEMORY_BOUND, [MANY_CLONES, FOUR_BUSY]),
  ],
};
