import { Register } from '../../../../base/isa/registers';
import { type Request, Unserved, wait } from './request';

const [BACKSPACE, NEWLINE, RETURN, DELETE] = [8, 10, 13, 127];

function edited(line: readonly number[]): number[] {
  const kept: number[] = [];
  for (const byte of line) {
    if (byte === BACKSPACE || byte === DELETE) kept.pop();
    else if (byte !== RETURN) kept.push(byte);
  }
  return kept;
}

const textOf = (line: readonly number[]): string => new TextDecoder().decode(Uint8Array.from(edited(line)));

export function integerIn(text: string): number | undefined {
  const value = /^[-+]?\d+$/.test(text) ? Number(text) : NaN;
  return value === (value | 0) ? value : undefined;
}

/** Blank lines are passed over, such as the rest of one whose character has been read. */
export function readInteger(request: Request): number {
  for (let taken = 0; ;) {
    const line = request.line(taken);
    if (line.length === 0) wait();
    taken += line.length;
    const text = textOf(line).trim();
    if (text === '') continue;
    const value = integerIn(text);
    if (value === undefined) throw new Unserved({ kind: 'input', text });
    request.board.keyboard.state.taken += taken;
    return value;
  }
}

/**
 * In RARS a single key answers a prompt, but a console sends a newline with it. That is passed over if the program has
 * gone on to print more than an echo; one that collects a line key by key does not, and gets it.
 */
export function readCharacter({ board: { keyboard, display, state }, caller }: Request): number {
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
export function readString(request: Request): void {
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

export function readKeys(request: Request): number {
  const { keyboard } = request.board;
  const most = request.checked(2, (bytes) => bytes >= 0);
  const bytes = keyboard.waitingAt(request.caller.cycle, most);
  if (bytes.length === 0 && most > 0 && keyboard.isOpen) wait();
  request.put(request.buffer(1, bytes.length, true), bytes);
  keyboard.state.taken += bytes.length;
  return bytes.length;
}

/** A program that asks again within so many cycles does nothing else, so it is let wait as at any other read. */
const TIGHT_POLL_CYCLES = 16;

/** The line that Venus's terminal has been asked for, if it has come. */
function takeLine({ board: { keyboard, state }, caller }: Request, askedAt: number): string | undefined {
  const line = keyboard.lineAt(caller.cycle) ?? [];
  if (line.length === 0 && caller.cycle - askedAt <= TIGHT_POLL_CYCLES) wait();
  keyboard.state.taken += line.length;
  state.terminal = line.length === 0 ? { askedAt: caller.cycle } : '';
  return line.length === 0 ? undefined : textOf(line).replace(/\n$/, '');
}

/** Older programs ask again and again, until `a1` holds the number that was entered. */
export function startInput(request: Request): void {
  const { board, caller } = request;
  const { terminal } = board.state;
  if (typeof terminal === 'string') return void (board.state.terminal = { askedAt: caller.cycle });
  const value = integerIn(takeLine(request, terminal.askedAt)?.trim() ?? '');
  if (value !== undefined) caller.registers[Register.A1] = value;
}

export function pollInput(request: Request): number | number[] {
  const { state } = request.board;
  const text = typeof state.terminal === 'string' ? state.terminal : takeLine(request, state.terminal.askedAt);
  if (text === undefined) return 1;
  state.terminal = text.slice(1);
  return text === '' ? 0 : [2, text.charCodeAt(0)];
}
