import type { OpenMode } from '../../../base/board/plain/dialects';
import type { FoundFile, ProgramFolder, Refusal } from '../../../base/board/plain/folder';

const PAGE = 4096;

/** What a file holds. It is never changed, and shares unchanged pages with earlier ones. A missing page is zeros. */
export interface Content {
  readonly pages: readonly (Uint8Array | undefined)[];
  readonly length: number;
}

export const EMPTY: Content = { pages: [], length: 0 };

export function withBytes({ pages, length }: Content, offset: number, bytes: Uint8Array): Content {
  const changed = [...pages];
  for (let done = 0; done < bytes.length;) {
    const [index, within] = [Math.floor((offset + done) / PAGE), (offset + done) % PAGE];
    const part = bytes.subarray(done, done + PAGE - within);
    (changed[index] = changed[index]?.slice() ?? new Uint8Array(PAGE)).set(part, within);
    done += part.length;
  }
  return { pages: changed, length: bytes.length === 0 ? length : Math.max(length, offset + bytes.length) };
}

export function bytesOf({ pages, length }: Content, offset = 0, most = length): Uint8Array {
  const bytes = new Uint8Array(Math.max(0, Math.min(most, length - offset)));
  for (let done = 0; done < bytes.length; done += PAGE - ((offset + done) % PAGE)) {
    const within = (offset + done) % PAGE;
    bytes.set(pages[Math.floor((offset + done) / PAGE)]?.subarray(within, within + bytes.length - done) ?? [], done);
  }
  return bytes;
}

export interface OpenFile {
  readonly name: string;
  readonly mode: OpenMode;
  /** What it holds unless the program has written it. */
  readonly original: Content;
  readonly offset: number;
}

/** A file as the run first saw it. */
export interface KnownFile extends Omit<FoundFile, 'bytes'> {
  readonly content?: Content;
}

const MOST_PATHS = 10_000;
const MOST_READ_BYTES = 256 * 2 ** 20;

/**
 * The folder, as one run and all its repetitions see it. The disk is asked once for each path, so a repetition reads the
 * same. What the program writes is part of the machine's state, and gets to the disk only through `save`.
 */
export class FileLog {
  private readonly byPath = new Map<string, KnownFile | Refusal>();
  private readonly byName = new Map<string, KnownFile>();
  private readonly saved = new Map<string, Content>();
  private bytesRead = 0;

  constructor(private readonly folder: ProgramFolder) {}

  find(path: string): KnownFile | Refusal {
    const known = this.byPath.get(path);
    if (known) return known;
    if (this.byPath.size >= MOST_PATHS || this.bytesRead > MOST_READ_BYTES) return 'too-large';
    const found = this.folder.find(path);
    const file = typeof found === 'string' ? found : (this.byName.get(found.name) ?? this.enter(found));
    this.byPath.set(path, file);
    return file;
  }

  /** Makes the disk hold `written`. A file that only an abandoned future has changed gets its old content back. */
  save(written: ReadonlyMap<string, Content>): void {
    for (const name of new Set([...written.keys(), ...this.saved.keys()])) {
      const content = written.get(name) ?? this.byName.get(name)?.content;
      if (!content || content === this.saved.get(name)) continue;
      this.saved.set(name, content);
      this.folder.save(name, bytesOf(content));
    }
  }

  private enter({ name, bytes, isWritable }: FoundFile): KnownFile {
    const file = { name, isWritable, content: bytes && withBytes(EMPTY, 0, bytes) };
    this.byName.set(name, file);
    this.bytesRead += bytes?.length ?? 0;
    return file;
  }
}
