import { count } from '../../base/support/wording';
import { refuseEditOfCode } from '../../emulator/machine/code-edit';
import { PACKET_BYTES } from './packets';
import { describeTarget, isFloatRegister, PC, readRegister, writeRegister } from './registers';
import type { Halt, Target, Watchpoint } from './target';

const [OK, FAILED, UNKNOWN] = ['OK', 'E01', ''];

/** The eight bytes of a register whose value cannot be had. */
const UNAVAILABLE = 'xx'.repeat(8);

const FEATURES = `PacketSize=${PACKET_BYTES.toString(16)};qXfer:features:read+;QStartNoAckMode+;swbreak+;hwbreak+;ReverseStep+;ReverseContinue+;vContSupported+`;

const MONITOR_HELP = `monitor type TEXT   queues keys; \\n ends a line
monitor cycles      says how many cycles have passed
`;

/** By their number in a `Z` packet, after the two kinds of breakpoint. */
const WATCH_KINDS = ['watch', 'rwatch', 'awatch'] as const;
const MOST_WATCHED_BYTES = 1 << 24;

export const inHex = (text: string | Uint8Array): string => Buffer.from(text).toString('hex');
const wordInHex = (word: number): string => inHex(new Uint8Array(Int32Array.of(word).buffer));
const number = (digits: string): number => parseInt(digits, 16);

/** Answers GDB's requests. A packet that it does not know gets an empty answer, as the protocol wants. */
export class Stub {
  private lastStop = 'T05';
  /** Those of each kind are set and taken away on their own. */
  private readonly points = new Set<string>();

  private readonly requests: readonly (readonly [RegExp, (...parts: string[]) => string | Promise<string>])[] = [
    [/^qSupported/, () => FEATURES],
    [/^(?:QStartNoAckMode|H[a-z].*|T[\da-f]+|D.*|vKill.*|qSymbol::)$/, () => OK],
    [/^qAttached/, () => '1'],
    [/^\?$/, () => this.lastStop],
    [/^vCont\?$/, () => 'vCont;c;C;s;S'],
    [/^(?:vCont;)?([cs])(?:[:;].*)?$/, (how) => this.stopReply(this.target.forward(how === 's'))],
    [/^(?:vCont;)?([CS])[\da-f]{2}(?:[:;].*)?$/, (how) => this.stopReply(this.target.forward(how === 'S'))],
    [/^b([cs])$/, (how) => this.stopReply(this.target.backward(how === 's'))],
    [
      /^qXfer:features:read:target\.xml:([\da-f]+),([\da-f]+)$/,
      (from, length) => this.description(number(from), number(length)),
    ],
    [/^g$/, () => Array.from({ length: PC + 1 }, (_, index) => this.register(index)).join('')],
    [/^G((?:[\da-f]{8}){33})$/, (words) => this.setRegisters(0, words)],
    [/^p([\da-f]+)$/, (index) => this.register(number(index))],
    [/^P([\da-f]+)=([\da-f]{8})$/, (index, word) => this.setRegisters(number(index), word)],
    [/^P[\da-f]+=[\da-f]{16}$/, () => FAILED],
    [/^m([\da-f]{1,8}),([\da-f]+)$/, (address, length) => this.memory(number(address), number(length))],
    [
      /^M([\da-f]{1,8}),[\da-f]+:([\da-f]*)$/,
      (address, bytes) => this.setMemory(number(address), Buffer.from(bytes, 'hex')),
    ],
    [/^([Zz])([0-4],[\da-f]{1,8},[\da-f]{1,8})$/, (action, point) => this.setPoint(point, action === 'Z')],
    [/^qRcmd,([\da-f]*)$/, (command) => this.monitor(Buffer.from(command, 'hex').toString())],
  ];

  /** `namesFloats` is for a file that is built for floating point. */
  constructor(
    private readonly target: Target,
    private readonly namesFloats: boolean,
  ) {}

  async answer(packet: string): Promise<string> {
    for (const [pattern, handle] of this.requests) {
      const match = pattern.exec(packet);
      if (match) return handle(...match.slice(1));
    }
    return UNKNOWN;
  }

  private async stopReply(move: Promise<Halt>): Promise<string> {
    const halt = await move;
    const replies: Record<Exclude<Halt, Watchpoint>, string> = {
      breakpoint: 'T05swbreak:;',
      stepped: 'T05',
      halted: 'T05',
      start: 'T05replaylog:begin;',
      interrupted: 'T02',
      exit: `W${inHex(Uint8Array.of(this.target.machine.exitCode))}`,
      'no-instruction': 'T0b',
      'memory-limit': 'T0b',
      fault: 'T0b',
    };
    return (this.lastStop = typeof halt === 'string' ? replies[halt] : `T05${halt.kind}:${halt.address.toString(16)};`);
  }

  private description(from: number, length: number): string {
    const text = describeTarget(this.target.machine.hart, this.namesFloats);
    return (from + length < text.length ? 'm' : 'l') + text.slice(from, from + length);
  }

  private register(index: number): string {
    if (this.namesFloats && isFloatRegister(index)) return UNAVAILABLE;
    const value = readRegister(this.target.machine.hart, index);
    return value === undefined ? FAILED : wordInHex(value);
  }

  private setRegisters(first: number, words: string): string {
    const { hart } = this.target.machine;
    if (readRegister(hart, first) === undefined) return FAILED;
    const bytes = Buffer.from(words, 'hex');
    this.target.edit(() => {
      for (let index = 0; index < bytes.length / 4; index++)
        writeRegister(hart, first + index, bytes.readInt32LE(4 * index));
    });
    return OK;
  }

  private isThere(address: number): boolean {
    return this.target.machine.board.permits?.(address, false) !== false;
  }

  private memory(address: number, length: number): string {
    const bytes: number[] = [];
    while (bytes.length < Math.min(length, PACKET_BYTES / 2) && this.isThere(address + bytes.length))
      bytes.push(this.target.machine.peek(address + bytes.length, 1));
    return bytes.length > 0 ? inHex(Uint8Array.from(bytes)) : FAILED;
  }

  private setMemory(address: number, bytes: Uint8Array): string {
    const { bus, hart } = this.target.machine;
    if (!bytes.every((_, index) => this.isThere(address + index))) return FAILED;
    refuseEditOfCode(this.target.machine, address, bytes);
    this.target.edit(() => bus.pokeBytes(address, bytes, hart.cycle));
    return OK;
  }

  private setPoint(point: string, isOn: boolean): string {
    const { target, points } = this;
    const partsOf = (text: string): number[] => text.split(',').map(number);
    if (partsOf(point)[2] > MOST_WATCHED_BYTES) return FAILED;
    points[isOn ? 'add' : 'delete'](point);
    const all = [...points].map(partsOf);
    target.breakpoints = all.filter(([kind]) => kind < 2).map(([, address]) => address);
    target.watchpoints = all
      .filter(([kind]) => kind >= 2)
      .map(([kind, address, bytes]) => ({ kind: WATCH_KINDS[kind - 2], address, bytes }));
    return OK;
  }

  private monitor(command: string): string {
    const keys = /^type (.*)$/s.exec(command)?.[1];
    if (keys === undefined)
      return inHex(command === 'cycles' ? `${count(this.target.machine.hart.cycle, 'cycle')}\n` : MONITOR_HELP);
    this.target.type(keys.replaceAll('\\n', '\n'));
    return OK;
  }
}
