import type { VirtMachine } from '../../../emulator/machine/machines';
import type { Rule, RuleContext } from '../rules/rule';
import { faults } from './faults';
import { gates } from './gates';
import { handlerAddress } from './handler-address';
import { Inquiry } from './inquiry';
import { resumption } from './resumption';
import { stacks } from './stacks';
import { storms } from './storms';
import { waits } from './waits';

/** In the order in which they speak: what a later one sees often follows from what an earlier one does. */
export function kernelRules(context: RuleContext<VirtMachine>): Rule[] {
  if (!context.history) return [];
  const inquiry = new Inquiry(context, context.history);
  const rules = [handlerAddress, stacks, resumption, faults, storms, waits, gates].map((rule) => rule(inquiry));
  return [...rules, { stopped: () => inquiry.settle(), dropAfter: () => inquiry.reopen() }];
}
