import { type Port, portName, PORTS } from '../../emulator/config/machine-config';
import { hexWord } from '../../emulator/isa/numbers';
import type { Machine } from '../../emulator/machine/machine';
import { count } from '../../emulator/text/wording';
import { formatCharacter } from './format-values';
import type { Inspection, Variable } from './variable';

function meaningOf(port: Port, value: number, { devices, hart }: Machine): string {
  switch (port) {
    case 'keyboard_ready':
      return value & 1 ? 'a key is waiting' : 'no key';
    case 'display_ready':
      if (!devices.display.isReady)
        return `busy for ${count(devices.display.state.turnsReadyAt - hart.cycle, 'more cycle')}`;
      return value & 1 ? 'ready' : 'ready, but its bit was overwritten';
    case 'keyboard_data':
    case 'display_data':
      return formatCharacter(value & 0xff);
    default:
      return `(${value >>> 0})`;
  }
}

export function portVariable(machine: Machine, port: Port): Variable {
  const address = machine.config.ports[port];
  const value = machine.peek(address);
  return {
    name: portName(port, machine.config.edition),
    value: `${hexWord(value)} ${meaningOf(port, value, machine)}`,
    summary: `At ${hexWord(address)}`,
    set: (word): void => machine.bus.poke(address, 4, word, machine.hart.cycle),
  };
}

export function deviceVariables({ debuggee: { machine } }: Inspection): Variable[] {
  return [
    ...PORTS.map((port) => portVariable(machine, port)),
    {
      name: 'queued keys',
      value: String(machine.devices.keyboard.queued),
      summary: 'Typed, and not yet at the keyboard',
    },
  ];
}
