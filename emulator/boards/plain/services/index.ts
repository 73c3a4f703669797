import type { Caller, Fault } from '../../../../base/board/plain/program-host';
import { type ServiceName, serviceNumbered } from '../../../../base/board/plain/services';
import { hexWord } from '../../../../base/isa/numbers';
import { Register } from '../../../../base/isa/registers';
import { integerIn, pollInput, readCharacter, readInteger, readString, startInput } from './console';
import { close, nameFolder, open, read, seek, status, write } from './files';
import { allocate, brk, sbrk } from './heap';
import { random, setSeed } from './random';
import { Request, type Resources, Unserved } from './request';

function sleep({ board }: Request, milliseconds: number): void {
  board.state.slept += milliseconds;
  board.onSleep?.(milliseconds);
}

/** Each gives its results. */
const SERVICES: Record<ServiceName, (request: Request) => number | number[] | void> = {
  'print integer': (request) => request.print(String(request.argument(0))),
  'print unsigned': (request) => request.print(String(request.argument(0) >>> 0)),
  'print hex'(request) {
    const digits = hexWord(request.argument(0)).slice(2);
    request.print(`0x${request.board.spec.dialect.printsCapitalHex ? digits.toUpperCase() : digits}`);
  },
  'print binary': (request) => request.print((request.argument(0) >>> 0).toString(2).padStart(32, '0')),
  'print character': (request) => request.print([request.argument(0) & 0xff]),
  'print string': (request) => request.print(request.string(0)),
  'string to integer': (request) => integerIn(new TextDecoder().decode(request.string(0))) ?? 0,
  'read integer': readInteger,
  'read string': readString,
  'read character': readCharacter,
  'start input': startInput,
  'poll input': pollInput,
  open,
  close: (request) => void close(request),
  'close file': close,
  seek,
  read,
  write: (request) => write(request, 1),
  'write items': (request) => write(request, request.argument(3)),
  fflush: status,
  feof: status,
  ferror: status,
  folder: nameFolder,
  sbrk,
  brk,
  allocate,
  exit: ({ board }) => void (board.state.exitCode = 0),
  'exit with code': (request) => void (request.board.state.exitCode = request.argument(0)),
  time: ({ board, caller }) => [board.time('low', caller.cycle), board.time('high', caller.cycle)],
  cycles: ({ caller: { cycle } }) => [cycle | 0, (cycle / 2 ** 32) | 0],
  sleep: (request) =>
    sleep(
      request,
      request.checked(0, (value) => value >= 0),
    ),
  sound: ({ board }) => board.remark({ kind: 'sound' }),
  'sound and sleep'(request) {
    request.board.remark({ kind: 'sound' });
    sleep(request, Math.max(0, request.argument(1)));
  },
  'set seed': setSeed,
  'random integer': (request) => random(request),
  'random range': (request) =>
    random(
      request,
      request.checked(1, (bound) => bound > 0),
    ),
};

export function serve(caller: Caller, board: Resources): 'done' | 'waiting' | Fault {
  const { dialect } = board.spec;
  const number = caller.registers[dialect.numberRegister];
  const service = serviceNumbered(number, dialect);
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
