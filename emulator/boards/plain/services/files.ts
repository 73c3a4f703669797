import { MAX_FILE_MIB } from '../../../../base/board/plain/folder';
import type { OpenFailure } from '../../../../base/board/plain/program-host';
import { utf8Of } from '../../../../base/support/bytes';
import { bytesOf, type Content, EMPTY, type OpenFile, withBytes } from '../files';
import { readKeys } from './console';
import type { Request } from './request';

const FAILED = -1;
const FIRST_DESCRIPTOR = 3;
const MOST_OPEN = 1024;
const MOST_WRITTEN = 256;
const MOST_WRITTEN_BYTES = 4 * MAX_FILE_MIB * 2 ** 20;

const contentOf = ({ board }: Request, { name, original }: OpenFile): Content =>
  board.state.written.get(name) ?? original;

function setContent({ board: { state } }: Request, name: string, content: Content): void {
  state.written = new Map(state.written).set(name, content);
}

function setFile({ board: { state } }: Request, descriptor: number, file: OpenFile): void {
  state.open = new Map(state.open).set(descriptor, file);
}

/** A descriptor of -1 comes from an `open` that has had its note. */
function fileOf(request: Request, need?: 'reads' | 'writes'): OpenFile | undefined {
  const descriptor = request.argument(0);
  const file = request.board.state.open.get(descriptor);
  if (file && (!need || file.mode[need])) return file;
  if (descriptor !== FAILED)
    request.board.remark({ kind: 'descriptor', service: request.name, descriptor, isOpen: file !== undefined });
  return undefined;
}

export function open(request: Request): number {
  const { spec, state, files } = request.board;
  const path = new TextDecoder().decode(request.string(0));
  const fail = (reason: OpenFailure): number => (request.board.remark({ kind: 'not-opened', path, reason }), FAILED);
  const mode = spec.dialect.openMode(request.argument(1));
  if (!mode) return fail('flags');
  const found = files.find(path);
  if (typeof found === 'string') return fail(found);
  const { name, content: original = EMPTY } = found;
  const exists = state.written.has(name) || found.content !== undefined;
  if (!exists && !mode.creates) return fail('no-file');
  if (mode.writes && !found.isWritable) return fail('read-only');
  const isNew = mode.writes && !state.written.has(name);
  if (state.open.size >= MOST_OPEN || (isNew && state.written.size >= MOST_WRITTEN)) return fail('too-many');
  if (mode.empties || !exists) setContent(request, name, EMPTY);
  let descriptor = FIRST_DESCRIPTOR;
  while (state.open.has(descriptor)) descriptor++;
  setFile(request, descriptor, { name, mode, original, offset: 0 });
  return descriptor;
}

const isConsole = (descriptor: number): boolean => descriptor >= 0 && descriptor < FIRST_DESCRIPTOR;

/** Venus never sets the flags that `feof` and `ferror` ask for, and here nothing waits to be flushed. */
export const status = (request: Request): number => (isConsole(request.argument(0)) || fileOf(request) ? 0 : FAILED);

export function close(request: Request): number {
  const { state } = request.board;
  const result = status(request);
  state.open = new Map([...state.open].filter(([descriptor]) => descriptor !== request.argument(0)));
  return result;
}

export function seek(request: Request): number {
  const file = fileOf(request);
  const whence = request.argument(2);
  const base = file && whence >= 0 ? [0, file.offset, contentOf(request, file).length].at(whence) : undefined;
  const offset = base === undefined ? FAILED : (base + request.argument(1)) | 0;
  if (!file || offset < 0) return FAILED;
  setFile(request, request.argument(0), { ...file, offset });
  return offset;
}

export function read(request: Request): number {
  const most = request.argument(2);
  if (request.argument(0) === 0) return readKeys(request);
  const file = fileOf(request, 'reads');
  if (!file || most < 0) return FAILED;
  const bytes = bytesOf(contentOf(request, file), file.offset, most);
  request.put(request.buffer(1, bytes.length, true), bytes);
  setFile(request, request.argument(0), { ...file, offset: file.offset + bytes.length });
  return bytes.length || request.board.spec.dialect.endOfFile;
}

/** Gives the number of items. */
export function write(request: Request, size: number): number {
  const { state, display } = request.board;
  const [descriptor, items] = [request.argument(0), request.argument(2)];
  const length = items * size;
  const isDisplay = descriptor === 1 || descriptor === 2;
  const file = isDisplay ? undefined : fileOf(request, 'writes');
  if ((!isDisplay && !file) || items < 0 || size < 0) return FAILED;
  const start = request.buffer(1, length, false);
  if (!file) {
    for (let offset = 0; offset < length; offset++) display.show(request.caller.loadByte(start + offset));
    return items;
  }
  const content = contentOf(request, file);
  const offset = file.mode.appends ? content.length : file.offset;
  const others = [...state.written.values()].reduce((sum, other) => sum + (other === content ? 0 : other.length), 0);
  if (offset + length > Math.min(MAX_FILE_MIB * 2 ** 20, MOST_WRITTEN_BYTES - others))
    return (request.board.remark({ kind: 'full' }), FAILED);
  const bytes = Uint8Array.from({ length }, (_, index) => request.caller.loadByte(start + index));
  setContent(request, file.name, withBytes(content, offset, bytes));
  if (!file.mode.appends) setFile(request, descriptor, { ...file, offset: offset + length });
  return items;
}

/** RARS leaves `a0` as it is, unless the path does not fit. */
export function nameFolder(request: Request): number | undefined {
  const bytes = utf8Of(`${request.board.spec.folder.path}\0`);
  if (bytes.length > request.argument(1)) return FAILED;
  return void request.put(request.buffer(0, bytes.length, true), bytes);
}
