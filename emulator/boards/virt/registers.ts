import { isWithin } from '../../../base/board/address-range';
import type { DeviceRegister } from '../../../base/board/board';
import { UART_SOURCE, VIRT_MAP } from '../../../base/board/virt-board';
import { type Clint, CLINT_REGISTERS } from '../devices/clint';
import { type Plic, PLIC_REGISTERS } from '../devices/plic';
import type { Uart } from '../devices/uart';

/** The board, as its registers see it. */
interface Devices {
  readonly uart: Uart;
  readonly clint: Clint;
  readonly plic: Plic;
  readonly state: { exitCode: number | undefined };
  onVirtio?: () => void;
  onDeviceAccess?: (address: number) => void;
  reschedule(): void;
}

type Behaviour = Pick<DeviceRegister, 'name' | 'peek' | 'poke'> & Partial<DeviceRegister>;

const [PASS, FAIL, RESET] = [0x5555, 0x3333, 0x7777];

/** The magic number, the version, the device and the vendor of a virtio slot with nothing in it. */
const EMPTY_SLOT = [0x74726976, 1, 0, 0x554d4551];

const nameIn = (registers: Readonly<Record<string, number>>, offset: number): string | undefined =>
  Object.keys(registers).find((name) => registers[name] === offset);

/** Its registers are bytes, and a wider access is one to the first of them. */
function ofUart(offset: number, uart: Uart): Behaviour {
  const shiftOf = (mask: number): number => 31 - Math.clz32(mask & -mask);
  const write = (value: number, mask: number, now: number, isByProgram: boolean): void =>
    uart.store(offset + shiftOf(mask) / 8, (value >>> shiftOf(mask)) & 0xff, now, isByProgram);
  return {
    name: offset === 0 ? 'UART data' : 'UART status',
    quietBits: offset === 0 ? 0 : -1,
    peek: (now) => [0, 1, 2, 3].reduce((word, byte) => word | (uart.peek(offset + byte, now) << (8 * byte)), 0),
    load: (now, mask) => uart.load(offset + shiftOf(mask) / 8, now) << shiftOf(mask),
    poke: (value, mask, now) => write(value, mask, now, false),
    store: (value, mask, now) => write(value, mask, now, true),
  };
}

function behaviourAt(address: number, devices: Devices): Behaviour {
  const { clint, plic, uart, state } = devices;
  const [device, range] = Object.entries(VIRT_MAP).find(([, candidate]) => isWithin(address, [candidate])) ?? [];
  const offset = address - (range?.address ?? 0);
  switch (device) {
    case 'uart':
      return ofUart(offset, uart);
    case 'clint':
      return {
        name: nameIn(CLINT_REGISTERS, offset) ?? 'CLINT',
        followsClock: offset >= CLINT_REGISTERS.mtime,
        quietBits: -1,
        peek: (now) => clint.read(offset, now),
        poke: (value, mask, now) => clint.write(offset, value, mask, now),
      };
    case 'plic':
      return {
        name: `PLIC ${nameIn({ ...PLIC_REGISTERS, priority: 4 * UART_SOURCE }, offset) ?? ''}`.trimEnd(),
        quietBits: offset === PLIC_REGISTERS.claim ? 0 : -1,
        peek: (now) => plic.peek(offset, now),
        load(now) {
          const value = plic.load(offset, now);
          if (offset === PLIC_REGISTERS.claim) devices.onDeviceAccess?.(address);
          return value;
        },
        poke: (value, mask) => plic.write(offset, value, mask),
      };
    case 'power':
      return {
        name: 'power-off device',
        peek: () => 0,
        poke: () => undefined,
        store(value, mask) {
          const order = offset === 0 ? value & 0xffff : 0;
          if (order === PASS || order === RESET || order === FAIL)
            state.exitCode = order === FAIL ? (value & mask) >>> 16 : 0;
        },
      };
    default: {
      const peek = (): number => EMPTY_SLOT.at((offset & 0xfff) / 4) ?? 0;
      return {
        name: 'virtio',
        peek,
        poke: () => undefined,
        load: () => devices.onVirtio?.() ?? peek(),
        store: () => devices.onVirtio?.(),
      };
    }
  }
}

/** The word at an address that lies in one of the devices. */
export function deviceRegisterAt(address: number, devices: Devices): DeviceRegister {
  const {
    name,
    peek,
    poke,
    load = peek,
    store = poke,
    followsClock = false,
    quietBits,
  } = behaviourAt(address, devices);
  const rescheduling =
    <Arguments extends number[], Result>(access: (...args: Arguments) => Result) =>
    (...args: Arguments): Result => {
      const result = access(...args);
      devices.reschedule();
      return result;
    };
  return {
    name,
    label: name,
    followsClock,
    quietBits,
    peek,
    load: rescheduling(load),
    poke: rescheduling(poke),
    store: rescheduling(store),
  };
}
