// Downloads desktop VS Code and runs the extension-host suite in it.
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runTests } from '@vscode/test-electron';

const root = join(import.meta.dirname, '../..');
const folder = mkdtempSync(join(tmpdir(), 'rvlab-'));
try {
  for (const name of ['configs', 'programs']) cpSync(join(root, name), join(folder, name), { recursive: true });
  await runTests({
    extensionDevelopmentPath: root,
    extensionTestsPath: join(import.meta.dirname, 'host-suite.cjs'),
    launchArgs: [folder, '--disable-extensions', '--disable-workspace-trust'],
  });
} catch (error) {
  console.error(`The suite did not pass in desktop VS Code: ${error.message ?? error}`);
  process.exitCode = 1;
} finally {
  rmSync(folder, { recursive: true, force: true });
}
