import type { Gate } from '../../analysis/findings/virt-interrupts';
import type { Machine } from '../../emulator/machine/machine';
import type { Debuggee } from '../run/debuggee';
import type { InterruptPath, MachineState } from '../machine-view/state';
import type { Variable } from '../variables/variable';

/** How the debugger shows the devices of one board. */
export interface BoardView<Of extends Machine = Machine> {
  /** Where the board's programs usually have their data. */
  home(machine: Of): number;
  variables(machine: Of): Variable[];
  /** For the label of a device register. */
  registerVariable?(machine: Of, address: number): Variable | undefined;
  timing?(machine: Of, debuggee: Debuggee): Pick<MachineState, 'interrupts' | 'timer'>;
  /** The key that has reached the keyboard, and that the program has yet to read. */
  unreadKey?(machine: Of): number | undefined;
  /** Whether the program, while it does other things, looks out for keys. */
  listens(machine: Of, debuggee: Debuggee): boolean;
}

export function pathThrough(
  name: string,
  gates: readonly Omit<Gate, 'complaint'>[],
  status: string,
  isWrong: boolean,
): InterruptPath {
  const holding = gates[0].isOpen ? gates.find(({ isOpen }) => !isOpen) : undefined;
  return {
    name,
    stages: gates.map((gate) => ({
      name: gate.name,
      state: gate === holding ? (isWrong ? 'blocking' : 'holding') : gate.isOpen ? 'open' : 'shut',
    })),
    status,
  };
}
