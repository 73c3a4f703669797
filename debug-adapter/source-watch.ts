import { type Stats, unwatchFile, watchFile } from 'node:fs';
import { basename } from 'node:path';
import { pathKey } from '../host/disk';
import { type Project, sourcesOf } from '../toolchain/project/load-project';

/** Polling also works on network drives, and with editors that save by replacing the file. */
const POLL_MS = 400;

/** Says once per file that the running program is no longer what the editor shows. */
export class SourceWatch {
  private readonly unchanged = new Map<string, { path: string; stop: () => void }>();

  constructor(
    project: Project,
    private readonly say: (message: string) => void,
  ) {
    for (const [key, path] of new Map(sourcesOf(project).map((path) => [pathKey(path), path]))) {
      const compare = (now: Stats, before: Stats): void => {
        if (now.mtimeMs !== before.mtimeMs || now.size !== before.size) this.noteEdit(key);
      };
      watchFile(path, { interval: POLL_MS, persistent: false }, compare);
      this.unchanged.set(key, { path, stop: () => unwatchFile(path, compare) });
    }
  }

  noteEdit(path: string): void {
    const key = pathKey(path);
    const file = this.unchanged.get(key);
    if (!file) return;
    file.stop();
    this.unchanged.delete(key);
    this.say(
      `${basename(file.path)} has changed. The machine still runs the old version, so lines may not match. Restart to load the new one.`,
    );
  }

  dispose(): void {
    for (const { stop } of this.unchanged.values()) stop();
    this.unchanged.clear();
  }
}
