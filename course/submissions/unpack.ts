import { unpackTar } from 'modern-tar';
import { gunzip } from '#host/gunzip';
import { charactersOf } from '../../base/support/bytes';
import { messageOf, UserError } from '../../base/support/user-error';
import { type Allowance, ARCHIVE_MIB } from './allowance';
import { type ArchiveEntry, zipEntries } from './zip';

const startsWith = (bytes: Uint8Array, magic: string, at = 0): boolean =>
  charactersOf(bytes.subarray(at, at + magic.length)) === magic;

const OTHER_FORMATS = {
  '7z\xbc\xaf': '7z',
  'Rar!': 'RAR',
  BZh: 'bzip2',
  '\xfd7zXZ': 'xz',
  '\x28\xb5\x2f\xfd': 'Zstandard',
};

const UNPACK_IT = 'Unpack it into a folder of its own, and grade again.';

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
    const plain = gunzip(bytes, most);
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
    if (startsWith(bytes, 'PK') || /\.zip$/i.test(name)) return zipEntries(bytes, UNPACK_IT);
    if (/\.tar$/i.test(name)) return tarEntries(bytes);
  }
  const what = other ?? /[^.]*$/.exec(name)?.[0];
  throw new UserError(`It is a ${what} file, and only zip, tar and tar.gz are read. ${UNPACK_IT}`);
}
