import { Cause, isEcall, isInterrupt } from '../../base/isa/causes';
import { Register } from '../../base/isa/registers';
import type { Machine } from '../../emulator/machine/machine';
import { countBits, differences } from './identify-process';
import { type Flow, type Process, topFlow } from './process';

// In a kernel that is written in C, each thread has a stack of its own, and is known by that.

/** `ra`, `sp`, and `s0` to `s11`. */
const KEPT_BY_CALLS = 0x0ffc0306;

export function goesOnAt(flow: Flow, address: number, { code }: Machine): boolean {
  if (flow.isSwitchedOut) return address === flow.registers[Register.Ra];
  return address === flow.pc || (!isInterrupt(flow.cause) && address === code.after(flow.pc));
}

/** The waiting process that goes on at an address with the machine's registers. */
export function threadAt(address: number, waiting: readonly Process[], machine: Machine): Process | undefined {
  const { registers } = machine.hart;
  const stack = registers[Register.Sp];
  // Nearly always one thread alone has the stack, and no registers need comparing.
  const owners = waiting.filter((process) => topFlow(process).registers[Register.Sp] === stack);
  if (owners.length === 1 && goesOnAt(topFlow(owners[0]), address, machine)) return owners[0];
  let [best, least]: [Process | undefined, number] = [undefined, Infinity];
  for (const process of waiting) {
    const flow = topFlow(process);
    const [isThere, hasStack] = [
      goesOnAt(flow, address, machine),
      flow.registers[Register.Sp] === registers[Register.Sp],
    ];
    if (!isThere && !hasStack) continue;
    const changed = countBits(differences(flow.registers, registers));
    // Only `sp` is wrong. The child of a call that clones looks the same, and so does a thread that has only begun.
    const hasLostStack = changed === 1 && isInterrupt(flow.cause) && !flow.isSwitchedOut && address !== flow.entry;
    // A kernel may send a thread elsewhere, as for a signal. On an empty stack, that would be a new one.
    const isSentElsewhere = !isThere && hasStack && registers[Register.Sp] !== 0;
    const cost =
      isThere && hasStack ? changed : hasLostStack && isThere ? 32 : isSentElsewhere ? 64 + changed : Infinity;
    if (cost < least) [best, least] = [process, cost];
  }
  return best;
}

/** The registers that no convention lets a kernel change, and that it has changed, as bits. */
export function lostBy(flow: Flow, machine: Machine): number {
  const { pc, registers } = machine.hart;
  const { cause } = flow;
  if (
    flow.isSwitchedOut ||
    !goesOnAt(flow, pc, machine) ||
    pc === flow.entry ||
    !(isInterrupt(cause) || isEcall(cause))
  )
    return 0;
  // A thread may ask for a software interrupt as it would make a call.
  return differences(flow.registers, registers) & (isEcall(cause) || cause === Cause.Software ? KEPT_BY_CALLS : -1);
}
