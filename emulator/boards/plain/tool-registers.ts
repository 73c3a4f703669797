import type { DeviceRegister } from '../../../base/board/board';
import { TOOL_REGISTERS } from '../../../base/board/plain/board';
import type { Remark } from '../../../base/board/plain/program-host';
import { mergeBits } from '../../../base/isa/numbers';
import type { ConsoleDisplay, ConsoleKeyboard } from '../devices/console';

const PLACE_CURSOR = 7;

/** RARS's Keyboard and Display MMIO tool. Its display is always ready, and keys wait until they are read. */
export class ToolRegisters {
  readonly state = { lastKey: 0, lastShown: 0, polledAt: -Infinity };
  private readonly registers: ReadonlyMap<number, DeviceRegister>;

  constructor(keyboard: ConsoleKeyboard, display: ConsoleDisplay, remark: (remark: Remark) => void) {
    const { state } = this;
    const nextKey = (now: number): number | undefined => keyboard.waitingAt(now, 1).at(0);
    const polling = (now: number, value: number): number => ((state.polledAt = now), value);
    const hasKey = (now: number): number => Number(keyboard.queuedAt(now) > 0);
    const parts: Record<keyof typeof TOOL_REGISTERS, Pick<DeviceRegister, 'peek'> & Partial<DeviceRegister>> = {
      receiver_control: { peek: hasKey, load: (now) => polling(now, hasKey(now)) },
      receiver_data: {
        peek: (now) => nextKey(now) ?? state.lastKey,
        load(now) {
          state.lastKey = nextKey(now) ?? state.lastKey;
          keyboard.state.taken += hasKey(now);
          return polling(now, state.lastKey);
        },
        poke: (value, mask) => void (state.lastKey = mergeBits(state.lastKey, value, mask)),
      },
      transmitter_control: { peek: () => 1 },
      transmitter_data: {
        peek: () => state.lastShown,
        store(value, mask) {
          state.lastShown = mergeBits(state.lastShown, value, mask);
          if ((mask & 0xff) === 0) return;
          if ((value & 0xff) === PLACE_CURSOR) remark({ kind: 'cursor' });
          else display.show(value & 0xff);
        },
      },
    };
    this.registers = new Map(
      Object.entries(parts).map(([name, { peek, load = peek, poke = (): void => undefined, store = poke }]) => [
        TOOL_REGISTERS[name as keyof typeof parts] | 0,
        { name, label: name, followsClock: false, peek, load, poke, store },
      ]),
    );
  }

  at(address: number): DeviceRegister | undefined {
    return this.registers.get(address & ~3);
  }
}
