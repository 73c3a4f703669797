import {
  ERR_INVALID_CRC32,
  ERR_UNSUPPORTED_COMPRESSION,
  Uint8ArrayReader,
  Uint8ArrayWriter,
  ZipReader,
} from '@zip.js/zip.js/lib/zip-core-native.js';
import { messageOf, UserError } from '../../base/support/user-error';

/** Nothing is unpacked to disk, so a name in an archive can do no harm. */
export interface ArchiveEntry {
  readonly name: string;
  readonly kind: 'file' | 'folder' | 'link';
  readonly size: number;
  readonly read: () => Promise<Uint8Array>;
}

/** The ways to compress a file in a zip that archivers offer beside Deflate, by their numbers in the format. */
const OTHER_METHODS: Partial<Record<number, string>> = {
  12: 'bzip2',
  14: 'LZMA',
  93: 'Zstandard',
  95: 'xz',
  98: 'PPMd',
};

/** `advice` is for a zip that is compressed in a way that is not read. */
export async function zipEntries(bytes: Uint8Array, advice: string): Promise<ArchiveEntry[]> {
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
            `The zip cannot be read: ${entry.filename} is compressed with ${method}, and only Deflate is read. ${advice}`,
          );
        }
        const reason = messageOf(error) === ERR_INVALID_CRC32 ? 'its checksum is wrong' : messageOf(error);
        throw new UserError(`The zip cannot be read: ${entry.filename} is damaged (${reason}).`);
      }
    },
  }));
}
