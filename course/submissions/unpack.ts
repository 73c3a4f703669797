import { gunzipSync } from 'node:zlib';
import {
  ERR_INVALID_CRC32,
  ERR_UNSUPPORTED_COMPRESSION,
  Uint8ArrayReader,
  Uint8ArrayWriter,
  ZipReader,
} from '@zip.js/zip.js/lib/zip-core-native.js';
import { unpackTar } from 'modern-tar';
import { messageOf, UserError } from '../../base/support/user-error';
import { type Allowance, ARCHIVE_MIB } from './allowance';

/** Nothing is unpacked to disk, so a name in an archive can do no harm. */
export interface ArchiveEntry {
  readonly name: string;
  readonly kind: 'file' | 'folder' | 'link';
  readonly size: number;
  readonly read: () => Promise<Uint8Array>;
}

const startsWith = (bytes: Uint8Array, magic: string, at = 0): boolean =>
  Buffer.from(bytes.subarray(at, at + magic.length)).toString('latin1') === magic;

const OTHER_FORMATS = {
  '7z\xbc\xaf': '7z',
  'Rar!': 'RAR',
  BZh: 'bzip2',
  '\xfd7zXZ': 'xz',
  '\x28\xb5\x2f\xfd': 'Zstandard',
};

/** The ways to compress a file in a zip that archivers offer beside Deflate, by their numbers in the format. */
const OTHER_METHODS: Partial<Record<number, string>> = {
  12: 'bzip2',
  14: 'LZMA',
  93: 'Zstandard',
  95: 'xz',
  98: 'PPMd',
};

const UNPACK_IT = 'Unpack it into a folder of its own, and grade again.';

async function zipEntries(bytes: Uint8Array): Promise<ArchiveEntry[]> {
  const options = {
    useWebWorkers: false,
    checkCrc32: true,
    filenameValidation: 'tolerant',
    strictness: 'tolerant',
  } as const;
  const entries = await new ZipReader(new Uint8ArrayReader(bytes), options).getEntries().catch((error: unknown) => {
    throw new UserError(`The zip cannot be read: it is damaged, cut short or no zip (${messageOf(error)}).`);
  });
  return entries.map((entry) => ({
    name: entry.filename,
    kind: entry.directory ? 'folder' : entry.symlink ? 'link' : 'file',
    size: entry.uncompressedSize,
    async read(): Promise<Uint8Array> {
      if (entry.encrypted) throw new UserError('The zip cannot be read: it is encrypted with a password.');
      try {
        return entry.directory ? new Uint8Array() : await entry.getData(new Uint8ArrayWriter(), options);
      } catch (error) {
        if (messageOf(error) === ERR_UNSUPPORTED_COMPRESSION) {
          const method = OTHER_METHODS[entry.compressionMethod] ?? `method ${entry.compressionMethod}`;
          throw new UserError(
            `The zip cannot be read: ${entry.filename} is compressed with ${method}, and only Deflate is read. ${UNPACK_IT}`,
          );
        }
        const reason = messageOf(error) === ERR_INVALID_CRC32 ? 'its checksum is wrong' : messageOf(error);
        throw new UserError(`The zip cannot be read: ${entry.filename} is damaged (${reason}).`);
      }
    },
  }));
}

async function tarEntries(bytes: Uint8Array): Promise<ArchiveEntry[]> {
  const entries = await unpackTar(bytes, { strict: true }).catch((error: unknown) => {
    throw new UserError(`The tar archive cannot be read: ${messageOf(error).replace(/\.$/, '')}.`);
  });
  return entries.map(({ header: { name, type = 'file', size }, data }) => ({
    name,
    kind: type === 'file' ? 'file' : type === 'directory' ? 'folder' : 'link',
    size,
    read: () => Promise.resolve(data ?? new Uint8Array()),
  }));
}

function gunzipped(bytes: Uint8Array, allowance: Allowance): Uint8Array {
  const most = Math.min(allowance.bytes, ARCHIVE_MIB * 2 ** 20);
  try {
    const plain = gunzipSync(bytes, { maxOutputLength: Math.max(1, most) });
    allowance.spend('unpacked', plain.length);
    return plain;
  } catch (error) {
    if (error instanceof UserError) throw error;
    if (!(error instanceof RangeError))
      throw new UserError(`The archive cannot be read: it is damaged or cut short (${messageOf(error)}).`);
    allowance.spend('unpacked', most);
    throw new UserError(`It unpacks to more than the limit of ${Math.ceil(most / 2 ** 20)} MiB.`);
  }
}

/** The content tells the format, since files get renamed. Throws a `UserError` that says why it cannot be read. */
export async function entriesIn(name: string, packed: Uint8Array, allowance: Allowance): Promise<ArchiveEntry[]> {
  if (packed.length === 0) throw new UserError('The file is empty.');
  const bytes = startsWith(packed, '\x1f\x8b') ? gunzipped(packed, allowance) : packed;
  const other = Object.entries(OTHER_FORMATS).find(([magic]) => startsWith(bytes, magic))?.[1];
  if (other === undefined) {
    if (startsWith(bytes, 'ustar', 257)) return tarEntries(bytes);
    if (startsWith(bytes, 'PK') || /\.zip$/i.test(name)) return zipEntries(bytes);
    if (/\.tar$/i.test(name)) return tarEntries(bytes);
  }
  const what = other ?? /[^.]*$/.exec(name)?.[0];
  throw new UserError(`It is a ${what} file, and only zip, tar and tar.gz are read. ${UNPACK_IT}`);
}
