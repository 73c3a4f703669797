import { explainTrap } from '../../analysis/findings/explain-trap';
import type { Finding, FindingCode } from '../../analysis/findings/finding';
import { alarmOf } from '../../analysis/findings/rules/returns';
import type { Clobber } from '../../analysis/processes/process';
import { causeName, isEcall } from '../../base/isa/causes';
import { hexWord } from '../../base/isa/numbers';
import { Register } from '../../base/isa/registers';
import type { Debuggee } from '../run/debuggee';
import type { Stop } from '../run/stop';

const TITLES: Record<FindingCode, string> = {
  'lost-register': 'Clobbered register',
  'wrong-resume': 'Wrong address',
  'no-handler': 'No handler',
  'handler-left-by-jump': 'Handler left without mret',
  'kernel-code-in-user-mode': 'Kernel code in user mode',
  'unsaved-address': 'Wrong address',
  'nested-trap': 'Trap inside the handler',
  'trap-storm': 'Traps without end',
  'endless-wait': 'Endless wait',
  'no-instruction': 'No instruction',
  'program-failed': 'Program failed',
  'interrupt-blocked': 'Interrupt blocked',
  'user-stack': "Program's stack used",
  'ready-port-store': 'Store to a ready port',
  'dropped-character': 'Character dropped',
  'overwritten-key': 'Key lost',
  'main-returned': 'Return from main',
  'stray-access': 'Stray access',
  'misaligned-access': 'Misaligned access',
  'illegal-instruction': 'Illegal instruction',
  'unknown-service': 'Unknown service',
  'service-failed': 'Service failed',
  'missing-feature': 'Missing on this board',
  'unhandled-fault': 'Fault without a return',
  'unaligned-handler': 'Handler not aligned',
  'stack-overflow': 'Stack overflow',
  'wrong-stack': 'Wrong stack',
  'no-pmp-entry': 'No PMP entry',
  'file-failed': 'A file service has failed',
  'bad-free': 'This cannot be freed',
  'missing-tool': 'A tool of RARS is missing',
  'other-board': 'Another board',
  'unrestored-register': 'Register not restored',
  'unbalanced-stack': 'Stack not restored',
  'lost-return-address': 'Return address lost',
  'temporary-after-call': 'Temporary used after a call',
  'unwritten-register': 'Register never written',
  'missing-return': 'Function without a return',
  'small-buffer': 'Buffer too small',
};

export function describeFindings(findings: readonly Finding[]): Partial<Stop> {
  const description = TITLES[findings[0].code];
  const text = findings.map(({ message }) => message).join('\n');
  return { description, exceptionId: description, text, explanations: findings };
}

export function describeClobber(clobber: Clobber, { findings, machine, map }: Debuggee): Partial<Stop> {
  const known = findings.list.filter(({ cycle }) => cycle === machine.hart.cycle);
  return describeFindings(known.length > 0 ? known : [findings.explain(alarmOf(clobber, machine, map)) ?? []].flat());
}

/** The machine stands at the handler's first instruction. */
export function describeTrap({ machine, map, tracker }: Debuggee): Partial<Stop> {
  const { cause, pc, mode, cycle, registers, call } = tracker.current.flows[tracker.current.flows.length - 2];
  const location = map.locate(pc);
  const detail = isEcall(cause)
    ? `a7 is ${registers[Register.A7]}${call ? `: ${call.name}` : ''}.`
    : explainTrap(machine, cause, mode);
  const source = location?.text === undefined ? '' : `: ${location.text}`;
  const text =
    `${causeName(cause)} (mcause ${hexWord(cause)}) in cycle ${cycle}, at ${map.describe(pc)}${source}. ${detail}`.trimEnd();
  return { description: causeName(cause), exceptionId: causeName(cause), text };
}
