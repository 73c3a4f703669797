import * as fs from 'node:fs';
import type { FileSystem, Stats } from '../file-system';

/** Polling also works on network drives, and with editors that save by replacing the file. */
const POLL_MS = 400;

function statsOf(stats: fs.Stats): Stats {
  const kind = stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : stats.isSymbolicLink() ? 'link' : 'other';
  return { kind, size: stats.size };
}

export const fileSystem: FileSystem = {
  shippedFolder: __dirname,
  stat: (path) => statsOf(fs.statSync(path)),
  realPath: (path) => fs.realpathSync.native(path),
  entries: (folder) =>
    fs
      .readdirSync(folder, { withFileTypes: true })
      .map((entry) => ({ name: entry.name, isFolder: entry.isDirectory() })),
  read: (path) => fs.readFileSync(path),
  checkWritable: (path) => fs.accessSync(path, fs.constants.W_OK),
  write: (path, content) => fs.writeFileSync(path, content),
  makeFolders: (path) => void fs.mkdirSync(path, { recursive: true }),

  get ignoresCase() {
    return process.platform === 'win32';
  },

  ownStat(path) {
    const stats = fs.lstatSync(path, { throwIfNoEntry: false });
    return stats && statsOf(stats);
  },

  writeNew(path, content) {
    try {
      fs.writeFileSync(path, content, { flag: 'wx' });
      return true;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
      throw error;
    }
  },

  watch(path, onChange) {
    const compare = (now: fs.Stats, before: fs.Stats): void => {
      if (now.mtimeMs !== before.mtimeMs || now.size !== before.size) onChange();
    };
    fs.watchFile(path, { interval: POLL_MS, persistent: false }, compare);
    return () => fs.unwatchFile(path, compare);
  },
};
