import type { Semihost, SemihostCall } from '../../../base/board/board';
import { isInRam, VIRT_CYCLES_PER_SECOND, VIRT_MAP } from '../../../base/board/virt-board';
import { utf8Of } from '../../../base/support/bytes';
import type { ConsoleDisplay, ConsoleKeyboard } from '../devices/console';

// prettier-ignore
const enum Call {
  Open = 1, Close, WriteCharacter, WriteText, Write, Read, ReadCharacter, IsError, IsTerminal, Seek,
  Length = 0xc, TemporaryName, Remove, Rename, Clock, Time, System, LastError,
  CommandLine = 0x15, HeapInfo, Exit = 0x18, ExitWithCode = 0x20, Elapsed = 0x30, TickFrequency,
}

/** The values of `errno`. */
// prettier-ignore
const enum Failure { NoFile = 2, BadHandle = 9, Denied = 13, BadAddress, Invalid = 22, TooManyFiles = 24, NoSeek = 29, NoCall = 88 }

/** The reason for an exit that is no failure. */
const APPLICATION_EXIT = 0x20026;

/** The modes of `Open` come in fours: to read, to write, and to append. */
const [FIRST_WRITING_MODE, MODES] = [4, 12];
const MOST_HANDLES = 64;

const [CONSOLE, FEATURES_NAME] = [':tt', ':semihosting-features'];

/** A library reads this file to learn that an exit can have a code, and that there is a standard error. */
const FEATURES = [...utf8Of('SHFB'), 3];

/** An end of the console, or how far the features have been read. */
type Handle = 'keyboard' | 'display' | number;

type Answer = ReturnType<Semihost['serve']>;

/** Ends a call that fails. */
class Refusal extends Error {
  constructor(
    readonly failure: Failure,
    readonly result = -1,
  ) {
    super();
  }
}

function refuse(failure: Failure, result?: number): never {
  throw new Refusal(failure, result);
}

/** A call reaches only memory, and no device. */
function checked(address: number, bytes: number, result?: number): number {
  const fits = bytes === 0 || (bytes <= VIRT_MAP.ram.bytes && isInRam(address) && isInRam(address + bytes - 1));
  return fits ? address : refuse(Failure.BadAddress, result);
}

/** A word of the block that the call's parameter points to. */
const field = (call: SemihostCall, index: number): number => call.load(checked(call.parameter + 4 * index, 4), 4) >>> 0;

function storeWords(call: SemihostCall, address: number, words: readonly number[]): 0 {
  checked(address, 4 * words.length);
  words.forEach((word, index) => call.store(address + 4 * index, 4, word));
  return 0;
}

/** What a C library asks of QEMU's `-semihosting`: the console, the time and the exit. It has no files of the host. */
export class Semihosting implements Semihost {
  /** `handles` is never changed in place. */
  readonly state: { handles: ReadonlyMap<number, Handle>; lastError: number } = { handles: new Map(), lastError: 0 };

  constructor(
    private readonly keyboard: ConsoleKeyboard,
    private readonly display: ConsoleDisplay,
    private readonly power: { exitCode: number | undefined },
  ) {}

  serve(call: SemihostCall): Answer {
    try {
      return this.answer(call);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.state.lastError = error.failure;
      return error.result;
    }
  }

  // prettier-ignore
  private answer(call: SemihostCall): Answer {
    const { parameter, now } = call;
    const number: Call = call.number;
    switch (number) {
      case Call.Open: return this.open(call);
      case Call.Close: return this.close(field(call, 0));
      case Call.WriteCharacter: return this.show(call, checked(parameter, 1), 1);
      case Call.WriteText: return this.writeText(call);
      case Call.Write: return this.write(call);
      case Call.Read: return this.read(call);
      // It has no way to tell of the end of the input.
      case Call.ReadCharacter: return this.takeKeys(1, now).at(0) ?? this.waitForKey(now);
      case Call.IsError: return field(call, 0) >>> 31;
      case Call.IsTerminal: return Number(typeof this.handleAt(field(call, 0)) === 'string');
      case Call.Seek: return this.seek(field(call, 0), field(call, 1));
      case Call.Length: return typeof this.handleAt(field(call, 0)) === 'string' ? 0 : FEATURES.length;
      case Call.Remove: case Call.Rename: return refuse(Failure.NoFile);
      case Call.TemporaryName: case Call.System: return refuse(Failure.Denied);
      case Call.Clock: return Math.floor(now / (VIRT_CYCLES_PER_SECOND / 100));
      case Call.Time: return Math.floor(now / VIRT_CYCLES_PER_SECOND);
      case Call.Elapsed: return storeWords(call, parameter, [now | 0, Math.floor(now / 2 ** 32)]);
      case Call.TickFrequency: return VIRT_CYCLES_PER_SECOND;
      case Call.LastError: return this.state.lastError;
      case Call.CommandLine: return this.giveCommandLine(call);
      // Zeros leave the heap and the stack to the link script.
      case Call.HeapInfo: return storeWords(call, field(call, 0), [0, 0, 0, 0]);
      case Call.Exit: return this.exit(parameter, 0);
      case Call.ExitWithCode: return this.exit(field(call, 0), field(call, 1));
      default: return refuse(Failure.NoCall);
    }
  }

  private handleAt(number: number): Handle {
    return this.state.handles.get(number) ?? refuse(Failure.BadHandle);
  }

  private setHandle(number: number, handle: Handle): void {
    this.state.handles = new Map(this.state.handles).set(number, handle);
  }

  private open(call: SemihostCall): number {
    const [address, mode, length] = [0, 1, 2].map((index) => field(call, index));
    checked(address, length);
    const isNamed = (name: string): boolean =>
      length === name.length && [...name].every((letter, at) => call.load(address + at, 1) === letter.charCodeAt(0));
    const writes = mode >= FIRST_WRITING_MODE;
    if (mode >= MODES) refuse(Failure.Invalid);
    const isConsole = isNamed(CONSOLE);
    if (!isConsole && (writes || !isNamed(FEATURES_NAME))) refuse(writes ? Failure.Denied : Failure.NoFile);
    if (this.state.handles.size === MOST_HANDLES) refuse(Failure.TooManyFiles);
    let number = 1;
    while (this.state.handles.has(number)) number++;
    this.setHandle(number, isConsole ? (writes ? 'display' : 'keyboard') : 0);
    return number;
  }

  private close(number: number): 0 {
    const handles = new Map(this.state.handles);
    if (!handles.delete(number)) refuse(Failure.BadHandle);
    this.state.handles = handles;
    return 0;
  }

  private seek(number: number, position: number): 0 {
    if (typeof this.handleAt(number) === 'string') refuse(Failure.NoSeek);
    if (position > FEATURES.length) refuse(Failure.Invalid);
    this.setHandle(number, position);
    return 0;
  }

  private show(call: SemihostCall, address: number, bytes: number): 0 {
    for (let offset = 0; offset < bytes; offset++) this.display.show(call.load(address + offset, 1));
    return 0;
  }

  private writeText(call: SemihostCall): 0 {
    for (let address = call.parameter; ; address++) {
      const byte = call.load(checked(address, 1), 1);
      if (byte === 0) return 0;
      this.display.show(byte);
    }
  }

  /** Like `read`, it gives how many of the bytes are left over. */
  private write(call: SemihostCall): number {
    const [number, address, bytes] = [0, 1, 2].map((index) => field(call, index));
    if (this.state.handles.get(number) !== 'display') refuse(Failure.BadHandle, bytes);
    return this.show(call, checked(address, bytes, bytes), bytes);
  }

  private read(call: SemihostCall): Answer {
    const { keyboard } = this;
    const [number, address, bytes] = [0, 1, 2].map((index) => field(call, index));
    const handle = this.state.handles.get(number);
    if (handle === undefined || handle === 'display') refuse(Failure.BadHandle, bytes);
    checked(address, bytes, bytes);
    const got = handle === 'keyboard' ? this.takeKeys(bytes, call.now) : FEATURES.slice(handle, handle + bytes);
    if (handle !== 'keyboard') this.setHandle(number, handle + got.length);
    else if (bytes > 0 && got.length === 0 && (keyboard.isOpen || keyboard.hasMoreToCome(call.now)))
      return this.waitForKey(call.now);
    got.forEach((byte, offset) => call.store(address + offset, 1, byte));
    return bytes - got.length;
  }

  private takeKeys(most: number, now: number): number[] {
    const keys = this.keyboard.waitingAt(now, most);
    this.keyboard.state.taken += keys.length;
    return keys;
  }

  /** A script's keys come only if time passes. */
  private waitForKey(now: number): Answer {
    return this.keyboard.hasMoreToCome(now) ? 'again' : 'waiting';
  }

  /** It is empty. */
  private giveCommandLine(call: SemihostCall): 0 {
    if (field(call, 1) === 0) refuse(Failure.Invalid);
    call.store(checked(field(call, 0), 1), 1, 0);
    return storeWords(call, call.parameter + 4, [0]);
  }

  private exit(reason: number, code: number): 0 {
    this.power.exitCode = reason === APPLICATION_EXIT ? code | 0 : 1;
    return 0;
  }
}
