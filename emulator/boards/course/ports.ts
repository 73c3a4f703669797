import type { DeviceRegister } from '../../../base/board/board';
import { type Port, portName, PORTS } from '../../../base/board/course-board';
import type { Edition } from '../../../base/board/editions';
import { mergeBits } from '../../../base/isa/numbers';
import type { CourseDevices } from './devices';

export interface PortRegister extends DeviceRegister {
  readonly name: Port;
}

/** The eight device registers: what each reads, and what a load or a store does to its device. */
export class Ports {
  readonly registers: Readonly<Record<Port, PortRegister>>;
  /** When the program last did these. They are no part of the machine's state. */
  readonly activity = { polledAt: -1, askedForKeyAt: -1, timerWrittenAt: -1 };
  /** The display takes a byte, or drops it. */
  onTaken?: (byte: number) => void;
  onDropped?: (byte: number) => void;
  onStoreToReady?: (port: Port) => void;

  constructor(
    private readonly devices: CourseDevices,
    edition: Edition,
  ) {
    const registerOf = (name: Port): PortRegister => ({
      name,
      label: portName(name, edition),
      followsClock: name === 'mtime' || name === 'mtimeh',
      peek: (now) => this.peek(name, now),
      poke: (value, mask, now) => this.poke(name, value, mask, now),
      load: (now) => this.load(name, now),
      store: (value, mask, now) => this.store(name, value, mask, now),
    });
    this.registers = Object.fromEntries(PORTS.map((port) => [port, registerOf(port)])) as Record<Port, PortRegister>;
  }

  private peek(port: Port, now: number): number {
    const { timer, keyboard, display } = this.devices;
    switch (port) {
      case 'mtime':
        return timer.time('low', now);
      case 'mtimeh':
        return timer.time('high', now);
      case 'mtimecmp':
        return timer.state.compareLow | 0;
      case 'mtimecmph':
        return timer.state.compareHigh | 0;
      case 'keyboard_ready':
        return keyboard.state.readyPort;
      case 'keyboard_data':
        return keyboard.state.dataPort;
      case 'display_ready':
        return display.state.readyPort;
      case 'display_data':
        return display.state.dataPort;
    }
  }

  /** As of the end of `cycle`. */
  private poke(port: Port, value: number, mask: number, cycle: number): void {
    const { timer, keyboard, display } = this.devices;
    if (port === 'mtime' || port === 'mtimeh') {
      timer.writeTime(port === 'mtime' ? 'low' : 'high', value, mask, cycle);
    } else if (port === 'mtimecmp' || port === 'mtimecmph') {
      timer.writeCompare(port === 'mtimecmp' ? 'compareLow' : 'compareHigh', value, mask, cycle);
    } else {
      const merged = mergeBits(this.peek(port, cycle), value, mask);
      if (port === 'keyboard_ready') keyboard.setReadyPort(merged, cycle);
      else if (port === 'keyboard_data') keyboard.state.dataPort = merged;
      else if (port === 'display_ready') display.state.readyPort = merged;
      else display.state.dataPort = merged;
    }
    this.devices.reschedule();
  }

  private load(port: Port, now: number): number {
    if (port === 'keyboard_data') this.poke('keyboard_ready', 0, -1, now + 1);
    else if (port === 'keyboard_ready' || port === 'display_ready') this.activity.polledAt = now;
    if (port === 'keyboard_ready') this.activity.askedForKeyAt = now;
    return this.peek(port, now);
  }

  private store(port: Port, value: number, mask: number, now: number): void {
    const { devices } = this;
    if (port === 'display_data' && !devices.display.isReady) return this.onDropped?.(value & 0xff);
    if (port === 'keyboard_ready' || port === 'display_ready') this.onStoreToReady?.(port);
    else if (port !== 'keyboard_data' && port !== 'display_data') this.activity.timerWrittenAt = now;
    // The comparison at the end of the store's first cycle still sees the old values.
    if (devices.timer.state.nextMatch === now + 1) devices.compareTimer(now + 1);
    this.poke(port, value, mask, now + 1);
    if (port === 'display_data' && mask & 0xff) {
      devices.display.take(now + 1);
      this.onTaken?.(devices.display.state.inFlight);
      devices.reschedule();
    }
  }
}
