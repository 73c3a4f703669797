import { PLAIN_LAYOUT, type PlainBoardSpec } from '../../../base/board/plain-board';
import type { Caller, Fault } from '../../../base/board/program-host';
import { firstArgument, numberRegister, type ServiceName, serviceNumbered } from '../../../base/board/services';
import { hexWord } from '../../../base/isa/numbers';
import { Register } from '../../../base/isa/registers';
import type { ConsoleDisplay, ConsoleKeyboard } from '../devices/console';
import { nextRandom, seededWith } from './random';

/** The board, as its services see it. */
export interface Resources {
  readonly spec: PlainBoardSpec;
  readonly keyboard: ConsoleKeyboard;
  readonly display: ConsoleDisplay;
  readonly state: {
    heapEnd: number;
    /** The furthest that the heap has reached. */
    heapTop: number;
    slept: number;
    /** If the last key taken was a line by itself: the index of its newline, and how many bytes had been shown. */
    loneKey: { readonly newline: number; readonly shown: number } | undefined;
    /** Never changed in place. */
    generators: ReadonlyMap<number, bigint>;
    exitCode: number | undefined;
  };
  onSleep?: (milliseconds: number) => void;
  permits(address: number, isStore: boolean): boolean;
  time(half: 'low' | 'high', now: number): number;
}

const MAX_GENERATORS = 256;
const [BACKSPACE, NEWLINE, RETURN, DELETE] = [8, 10, 13, 127];

/** Ends a service before it has changed anything. */
class Unserved extends Error {
  constructor(readonly outcome: Fault | 'waiting') {
    super();
  }
}

function edited(line: readonly number[]): number[] {
  const kept: number[] = [];
  for (const byte of line) {
    if (byte === BACKSPACE || byte === DELETE) kept.pop();
    else if (byte !== RETURN) kept.push(byte);
  }
  return kept;
}

/** One call of a service. Arguments are counted from 0. */
class Request {
  constructor(
    readonly name: ServiceName,
    readonly caller: Caller,
    readonly board: Resources,
  ) {}

  argument(index: number): number {
    return this.caller.registers[this.registerOf(index)];
  }

  /** An argument that has to pass a test. */
  checked(index: number, isGood: (value: number) => boolean): number {
    if (isGood(this.argument(index))) return this.argument(index);
    throw new Unserved({ kind: 'argument', service: this.name, register: this.registerOf(index) });
  }

  /** The address in an argument, once it is sure that so many bytes from there can be accessed. */
  buffer(index: number, bytes: number, isStore: boolean): number {
    const start = this.argument(index);
    for (let offset = 0; offset < bytes; offset += 4096 - ((start + offset) & 4095))
      this.permit(index, offset, isStore);
    return start;
  }

  string(index: number): Uint8Array {
    let bytes = new Uint8Array(64);
    for (let start = this.argument(index), length = 0; ; length++) {
      if (length === 0 || ((start + length) & 4095) === 0) this.permit(index, length, false);
      const byte = this.caller.loadByte(start + length);
      if (byte === 0) return bytes.subarray(0, length);
      if (length === bytes.length) {
        const full = bytes;
        (bytes = new Uint8Array(2 * length)).set(full);
      }
      bytes[length] = byte;
    }
  }

  print(text: string | Iterable<number>): void {
    for (const byte of typeof text === 'string' ? new TextEncoder().encode(text) : text) this.board.display.show(byte);
  }

  put(address: number, bytes: readonly number[]): void {
    bytes.forEach((byte, offset) => this.caller.storeByte(address + offset, byte));
  }

  line(skipped = 0): number[] {
    return this.board.keyboard.lineAt(this.caller.cycle, skipped) ?? wait();
  }

  /** Gives the old end. */
  growHeap(index: number, bytes: number): number {
    const { state } = this.board;
    const start = state.heapEnd;
    this.checked(index, () => bytes >= 0 && start + bytes <= PLAIN_LAYOUT.heapTo);
    this.moveHeapEnd(start + 4 * Math.ceil(bytes / 4));
    return start;
  }

  moveHeapEnd(end: number): void {
    const { state } = this.board;
    [state.heapEnd, state.heapTop] = [end, Math.max(state.heapTop, end)];
  }

  setGenerator(seed: bigint): void {
    const { state } = this.board;
    const number = this.checked(0, (value) => state.generators.has(value) || state.generators.size < MAX_GENERATORS);
    state.generators = new Map(state.generators).set(number, seed);
  }

  /** A generator that has been given no seed starts from its own number, so that each run is the same. */
  random(bound?: number): number {
    const { state } = this.board;
    const known = state.generators.get(this.argument(0));
    // Programs often leave a0 as it happens to be, so those beyond the limit share the first generator.
    const number =
      known === undefined && state.generators.size >= MAX_GENERATORS
        ? [...state.generators.keys()][0]
        : this.argument(0);
    const [next, value] = nextRandom(
      state.generators.get(number) ?? seededWith(Math.imul(number + 1, 0x9e3779b1)),
      bound,
    );
    state.generators = new Map(state.generators).set(number, next);
    return value;
  }

  private registerOf(index: number): number {
    return firstArgument(this.board.spec.convention) + index;
  }

  private permit(index: number, offset: number, isStore: boolean): void {
    const address = (this.argument(index) + offset) | 0;
    if (!this.board.permits(address, isStore))
      throw new Unserved({ kind: 'stray', address, register: this.registerOf(index), isStore });
  }
}

function wait(): never {
  throw new Unserved('waiting');
}

/** Blank lines are passed over, such as the rest of one whose character has been read. */
function readInteger(request: Request): number {
  for (let taken = 0; ;) {
    const line = request.line(taken);
    if (line.length === 0) wait();
    taken += line.length;
    const text = new TextDecoder().decode(Uint8Array.from(edited(line))).trim();
    if (text === '') continue;
    const value = /^[-+]?\d+$/.test(text) ? Number(text) : NaN;
    if (value !== (value | 0)) throw new Unserved({ kind: 'input', text });
    request.board.keyboard.state.taken += taken;
    return value;
  }
}

/**
 * In RARS a single key answers a prompt, but a console sends a newline with it. That is passed over if the program has
 * gone on to print more than an echo; one that collects a line key by key does not, and gets it.
 */
function readCharacter({ board: { keyboard, display, state }, caller }: Request): number {
  const { taken } = keyboard.state;
  const skipped = Number(state.loneKey?.newline === taken && display.state.shown > state.loneKey.shown + 1);
  const keys = keyboard.waitingAt(caller.cycle, skipped + 2).slice(skipped);
  if (keys.length === 0) wait();
  const index = taken + skipped;
  const isLone =
    keys[0] !== NEWLINE && keys[1] === NEWLINE && (index === 0 || keyboard.log.byteAt(index - 1) === NEWLINE);
  state.loneKey = isLone ? { newline: index + 1, shown: display.state.shown } : undefined;
  keyboard.state.taken = index + 1;
  return keys[0];
}

/** As `fgets`, but the part of the line that does not fit is dropped, as in RARS. */
function readString(request: Request): void {
  const size = request.argument(1);
  request.buffer(0, Math.min(1, size), true);
  const { keyboard, state } = request.board;
  const skipped = Number(state.loneKey?.newline === keyboard.state.taken);
  const line = request.line(skipped);
  if (line.length === 0) wait();
  const bytes =
    size < 1 ? [] : [...[...edited(line).filter((byte) => byte !== NEWLINE), NEWLINE].slice(0, size - 1), 0];
  request.put(request.buffer(0, bytes.length, true), bytes);
  keyboard.state.taken += skipped + line.length;
}

function readBytes(request: Request): number {
  const { keyboard } = request.board;
  request.checked(0, (descriptor) => descriptor === 0);
  const most = request.checked(2, (bytes) => bytes >= 0);
  const bytes = keyboard.waitingAt(request.caller.cycle, most);
  if (bytes.length === 0 && most > 0 && keyboard.isOpen) wait();
  request.put(request.buffer(1, bytes.length, true), bytes);
  keyboard.state.taken += bytes.length;
  return bytes.length;
}

function writeBytes(request: Request, size: number): number {
  request.checked(0, (descriptor) => descriptor === 1 || descriptor === 2);
  const items = request.checked(2, (value) => value >= 0);
  const start = request.buffer(1, items * size, false);
  for (let offset = 0; offset < items * size; offset++)
    request.board.display.show(request.caller.loadByte(start + offset));
  return items;
}

/** Memory is never used twice, so what is new is 0, and freeing has nothing to do. */
function allocate(request: Request): number {
  const { caller, name } = request;
  const [first, second, kind] = [request.argument(0), request.argument(1), caller.registers[Register.A6]];
  if (kind === 1 || kind === 2) return request.growHeap(0, kind === 1 ? first : first * second);
  if (kind === 4) return 0;
  if (kind !== 3) throw new Unserved({ kind: 'argument', service: name, register: Register.A6 });
  const kept = first === 0 ? 0 : Math.min(second, request.board.state.heapEnd - first);
  request.buffer(0, kept, false);
  const start = request.growHeap(1, second);
  for (let offset = 0; offset < kept; offset++) caller.storeByte(start + offset, caller.loadByte(first + offset));
  return start;
}

/** Each gives its results. */
const SERVICES: Record<ServiceName, (request: Request) => number | number[] | void> = {
  'print integer': (request) => request.print(String(request.argument(0))),
  'print unsigned': (request) => request.print(String(request.argument(0) >>> 0)),
  'print hex': (request) => request.print(hexWord(request.argument(0))),
  'print binary': (request) => request.print((request.argument(0) >>> 0).toString(2).padStart(32, '0')),
  'print character': (request) => request.print([request.argument(0) & 0xff]),
  'print string': (request) => request.print(request.string(0)),
  'string to integer': (request) => parseInt(String.fromCharCode(...request.string(0).slice(0, 40)), 10) | 0,
  'read integer': readInteger,
  'read string': readString,
  'read character': readCharacter,
  read: readBytes,
  write: (request) => writeBytes(request, 1),
  'write items': (request) =>
    writeBytes(
      request,
      request.checked(3, (size) => size >= 0),
    ),
  sbrk: (request) => request.growHeap(0, request.argument(0)),
  brk(request) {
    const { spec, state } = request.board;
    const end = request.argument(0);
    if (end >= spec.heapStart && end <= PLAIN_LAYOUT.heapTo) request.moveHeapEnd(end);
    return state.heapEnd;
  },
  allocate,
  exit: ({ board }) => void (board.state.exitCode = 0),
  'exit with code': (request) => void (request.board.state.exitCode = request.argument(0)),
  time: ({ board, caller }) => [board.time('low', caller.cycle), board.time('high', caller.cycle)],
  sleep(request) {
    const milliseconds = request.checked(0, (value) => value >= 0);
    request.board.state.slept += milliseconds;
    request.board.onSleep?.(milliseconds);
  },
  'set seed': (request) => request.setGenerator(seededWith(request.argument(1))),
  'random integer': (request) => request.random(),
  'random range': (request) => request.random(request.checked(1, (bound) => bound > 0)),
};

export function serve(caller: Caller, board: Resources): 'done' | 'waiting' | Fault {
  const { convention } = board.spec;
  const number = caller.registers[numberRegister(convention)];
  const service = serviceNumbered(number, convention);
  if (!service) return { kind: 'no-service', number };
  try {
    const results = SERVICES[service.name](new Request(service.name, caller, board));
    if (results !== undefined) caller.registers.set([results].flat(), Register.A0);
    return 'done';
  } catch (error) {
    if (error instanceof Unserved) return error.outcome;
    throw error;
  }
}
