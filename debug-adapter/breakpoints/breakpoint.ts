import type { DebugProtocol } from '@vscode/debugprotocol';
import type { CodeLocation } from '../../toolchain/project/source-map';
import type { Debuggee } from '../run/debuggee';
import { compileExpression } from '../expressions/compile';
import { compileMessage } from '../expressions/formats';
import type { Viewpoint } from '../expressions/names';
import type { DataTarget } from './data-target';
import { HitCounter } from './hit-counter';

export type ExceptionFilter = 'ecall' | 'timer' | 'external' | 'fault' | 'clobber';

/** What a breakpoint waits for. `reason` is the protocol's word for a stop there. */
export type Site =
  | {
      readonly reason: 'breakpoint' | 'function breakpoint' | 'instruction breakpoint';
      readonly addresses: readonly number[];
      /** For a line breakpoint: an address can belong to several lines, in macros and in optimised code. */
      readonly locations?: readonly CodeLocation[];
    }
  | {
      readonly reason: 'data breakpoint';
      readonly target: DataTarget;
      /** The variable of C that lies there. */
      readonly label?: string;
      readonly access: DebugProtocol.DataBreakpointAccessType;
    }
  | { readonly reason: 'exception'; readonly filter: ExceptionFilter };

export interface Qualifiers {
  readonly condition?: string;
  readonly hitCondition?: string;
  readonly logMessage?: string;
}

/** A breakpoint of any kind, bound to one run. */
export class Breakpoint {
  readonly condition?: (viewpoint: Viewpoint) => number;
  readonly counter?: HitCounter;
  readonly message?: (viewpoint: Viewpoint) => string;

  /** Throws a `UserError` if a qualifier is wrong. */
  constructor(
    readonly id: number,
    readonly site: Site,
    { condition, hitCondition, logMessage }: Qualifiers,
    debuggee: Debuggee,
  ) {
    const { cycle, pc } = debuggee.machine.hart;
    const near = 'addresses' in site ? site.addresses[0] : pc;
    if (condition?.trim()) this.condition = compileExpression(condition, debuggee, near).evaluate;
    if (hitCondition?.trim()) this.counter = new HitCounter(hitCondition, cycle);
    if (logMessage) this.message = compileMessage(logMessage, debuggee, near);
  }
}
