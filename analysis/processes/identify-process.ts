import { Cause, isEcall, isInterrupt } from '../../base/isa/causes';
import { isJump } from '../../base/isa/encoding';
import { Op } from '../../base/isa/instructions';
import { Register } from '../../base/isa/registers';
import type { Machine } from '../../emulator/machine/machine';
import type { SourceMap } from '../../toolchain/project/source-map';
import type { CloneTemplate, Flow, Process } from './process';
import { resultRegisters } from './system-calls';

/** Who an `mret` has gone to. */
export type Identity =
  | { readonly kind: 'resumed'; readonly process: Process; readonly changed: number; readonly misplaced: boolean }
  | { readonly kind: 'started'; readonly template?: CloneTemplate };

export interface Evidence {
  readonly machine: Machine;
  readonly map: SourceMap;
  /** The processes that wait to be resumed. */
  readonly waiting: readonly Process[];
  /** The one whose trap the `mret` ends. */
  readonly trapped: Process;
  readonly templates: readonly CloneTemplate[];
}

const ZEROS = new Int32Array(32);

/** What a kernel hands to a new process: its stack and, where programs take arguments, those. */
const STACK = 1 << Register.Sp;
const STACK_AND_ARGUMENTS = STACK | (1 << Register.A0) | (1 << Register.A1);

/** Costs are counted in registers that differ. The halves break ties in favour of a known process. */
const COST_OF_NEWCOMER = 0.5;
const COST_OF_WRONG_ADDRESS = 1.5;
const COST_OF_ANY_START = 2.5;

/** The registers that differ, as bits. */
export function differences(before: Int32Array, now: Int32Array): number {
  // Nearly always none does, and that is quicker to see.
  let any = 0;
  for (let at = 0; at < 32; at += 4)
    any |=
      (before[at] ^ now[at]) |
      (before[at + 1] ^ now[at + 1]) |
      (before[at + 2] ^ now[at + 2]) |
      (before[at + 3] ^ now[at + 3]);
  if (any === 0) return 0;
  let bits = 0;
  for (let number = 1; number < 32; number++) if (before[number] !== now[number]) bits |= 1 << number;
  return bits;
}

export function countBits(bits: number): number {
  let count = 0;
  for (let rest = bits; rest !== 0; rest &= rest - 1) count++;
  return count;
}

/** After an exception, a kernel may skip the instruction or let it try again. */
export function mayResumeAt({ pc, cause, call, registers }: Flow, address: number): boolean {
  if (call?.effect === 'resumes-at-a1' && address === registers[Register.A1]) return true;
  return address === pc || (!isInterrupt(cause) && address === ((pc + 4) | 0));
}

function changedSince(flow: Flow, { machine, map }: Evidence): number {
  const changed = differences(flow.registers, machine.hart.registers);
  return changed === 0 ? 0 : changed & ~resultRegisters(flow, machine, map.project.config.edition);
}

/** Among equals, a system call returns to its caller and an interrupt goes on to whoever has waited longest. */
function isLikelier(process: Process, rival: Process, trapped: Process): boolean {
  const isCaller = (candidate: Process): boolean => candidate === trapped && !isInterrupt(candidate.flows[0].cause);
  return isCaller(process) || (!isCaller(rival) && process.flows[0].cycle < rival.flows[0].cycle);
}

/** The best explanation so far. */
interface Verdict {
  identity: Identity;
  cost: number;
}

const NEWCOMER: Identity = { kind: 'started' };

function consider(verdict: Verdict, cost: number, identity: Identity): void {
  if (cost < verdict.cost) Object.assign(verdict, { cost, identity });
}

function considerResumption(verdict: Verdict, evidence: Evidence): void {
  const { machine, waiting, trapped } = evidence;
  for (const process of waiting) {
    const flow = process.flows[0];
    const isIdle = process.origin.kind === 'idle';
    if (!mayResumeAt(flow, machine.hart.pc) && !(isIdle && flow.entry === machine.hart.pc)) continue;
    const changed = isIdle ? 0 : changedSince(flow, evidence);
    const cost = countBits(changed);
    const { identity } = verdict;
    if (
      cost < verdict.cost ||
      (cost === verdict.cost && identity.kind === 'resumed' && isLikelier(process, identity.process, trapped))
    ) {
      verdict.cost = cost;
      verdict.identity = { kind: 'resumed', process, changed, misplaced: false };
    }
  }
}

function considerClones(verdict: Verdict, evidence: Evidence): void {
  const { machine, templates } = evidence;
  const { pc, registers } = machine.hart;
  for (const template of templates) {
    if (template.call?.effect === 'creates') {
      if (pc === template.registers[Register.A0])
        consider(verdict, Math.min(countBits(changedSince(template, evidence)), 1) + COST_OF_NEWCOMER / 2, {
          kind: 'started',
          template,
        });
      continue;
    }
    if (pc !== ((template.pc + 4) | 0)) continue;
    // Only the child of a clone gets 0 from it, so that outweighs a parent that waits in the same call.
    const isChild = template.call?.effect === 'clones' && registers[Register.A0] === 0;
    if (!isChild && verdict.cost <= COST_OF_NEWCOMER) continue;
    const changed = changedSince(template, evidence);
    const cost = isChild ? countBits(changed & ~STACK) - COST_OF_NEWCOMER : countBits(changed) + COST_OF_NEWCOMER;
    if (isChild || (changed & ~STACK) === 0) consider(verdict, cost, { kind: 'started', template });
  }
}

/** Whether a process could begin here: at a program's first instruction, or at one that nothing falls into. */
export function isEntrance(address: number, { machine: { code }, map }: Pick<Evidence, 'machine' | 'map'>): boolean {
  if (map.programAt(address)?.address === address >>> 0) return true;
  const before = code.instructionAt(address - 4);
  const isDeadEnd = before?.spec.op === Op.Mret || (isJump(before) && before?.rd === 0);
  return isDeadEnd && code.slotAt(address) >= 0;
}

function considerStart(verdict: Verdict, evidence: Evidence): void {
  const { machine, waiting } = evidence;
  const { pc, registers } = machine.hart;
  const startsAnywhere = !evidence.map.project.config.edition.hasHandoutCalls;
  const predecessors = waiting.filter(({ flows }) => flows[0].entry === pc);
  if (
    predecessors.length === 0 &&
    (verdict.identity.kind === 'resumed' || !(startsAnywhere || isEntrance(pc, evidence)))
  )
    return;
  const given = startsAnywhere ? STACK_AND_ARGUMENTS : STACK;
  const starts = [ZEROS, ...predecessors.map(({ origin }) => origin.startRegisters)];
  const cost = Math.min(...starts.map((start) => countBits(differences(start, registers) & ~given))) + COST_OF_NEWCOMER;
  consider(verdict, startsAnywhere ? Math.min(cost, COST_OF_ANY_START) : cost, { kind: 'started' });
}

/** The registers are a waiting process's, but `pc` is not. */
function considerWrongAddress(verdict: Verdict, evidence: Evidence): void {
  const { machine, waiting, trapped } = evidence;
  const { pc } = machine.hart;
  const { edition } = evidence.map.project.config;
  const isUnusedEntrance = isEntrance(pc, evidence) && !waiting.some(({ flows }) => flows[0].entry === pc);
  for (const process of [trapped, ...waiting]) {
    const [flow] = process.flows;
    if (
      !waiting.includes(process) ||
      flow.call?.effect === 'ends' ||
      process.origin.kind === 'boot' ||
      process.origin.kind === 'idle'
    )
      continue;
    const changed = changedSince(flow, evidence);
    const isClose = machine.code.slotAt(pc) < 0 || (Math.abs((pc - flow.pc) | 0) <= 8 && !isEntrance(pc, evidence));
    // After a fault or an unknown call, a kernel may well send a process somewhere else.
    const mustReturn = isEcall(flow.cause)
      ? flow.call !== undefined
      : flow.cause === Cause.Timer || flow.cause === Cause.External;
    // A new process may find the registers of the one that has just trapped, but no other's.
    const isTelling =
      process === trapped
        ? edition.hasHandoutCalls && !isUnusedEntrance
        : differences(process.origin.startRegisters, flow.registers) !== 0;
    if (countBits(changed) > 2 || !(isClose || (mustReturn && isTelling && changed === 0))) continue;
    consider(verdict, countBits(changed) + COST_OF_WRONG_ADDRESS, {
      kind: 'resumed',
      process,
      changed,
      misplaced: true,
    });
  }
}

/** Picks the explanation of the machine's present `pc` and registers that needs the fewest mistakes by the kernel. */
export function identifyProcess(evidence: Evidence): Identity {
  const verdict: Verdict = { identity: NEWCOMER, cost: Infinity };
  considerResumption(verdict, evidence);
  considerClones(verdict, evidence);
  if (verdict.cost > COST_OF_NEWCOMER) considerStart(verdict, evidence);
  if (verdict.cost > COST_OF_WRONG_ADDRESS) considerWrongAddress(verdict, evidence);
  return verdict.identity;
}

/** A jump to itself, or `wfi` or `nop` and a jump back: registers mean nothing to it. */
export function isIdleLoop(address: number, { code }: Machine): boolean {
  const first = code.instructionAt(address);
  if (first?.spec.op === Op.Jal && first.imm === 0) return true;
  const top = first?.spec.op === Op.Jal && code.instructionAt(address - 4)?.spec.op === Op.Wfi ? address - 4 : address;
  const [body, jump] = [code.instructionAt(top), code.instructionAt(code.after(top))];
  const doesNothing =
    body?.spec.op === Op.Nothing || body?.spec.op === Op.Wfi || (body?.spec.op === Op.Addi && body.rd === 0);
  return doesNothing && jump?.spec.op === Op.Jal && jump.imm === -body.size;
}
