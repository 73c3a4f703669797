import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { listFiles, PackageManager } from '@vscode/vsce';
import { ROOT } from '../code-server.mjs';
import { copySamples, START_FILE } from '../samples.mjs';
import { textsIn } from '../texts-in.mjs';

/** What `rvlab new` makes for a course, and so never a model solution; or else the samples. */
export function projectFor(courseName) {
  const { courseNamed, newProject } = createRequire(import.meta.url)('../../dist/more-commands.js');
  const course = courseName === undefined ? undefined : courseNamed(courseName);
  const folder = mkdtempSync(join(tmpdir(), 'rvlab-site-'));
  try {
    if (course) newProject(folder, course);
    else copySamples(folder);
    return {
      title: course ? `RV Lab: ${course.name}` : 'RV Lab',
      startFile: course?.tasks[0].kernelPath ?? START_FILE,
      files: textsIn(folder),
    };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The files of the `.vsix`, without those for Node. */
export async function extensionFiles() {
  const names = await listFiles({ cwd: ROOT, packageManager: PackageManager.None });
  return names.filter((name) => !/^dist\/([^/]*\.js$|editions\/)/.test(name)).sort();
}
