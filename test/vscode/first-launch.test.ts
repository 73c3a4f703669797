import { describe, expect, it } from 'vitest';
import { useVsCode } from './workbench';

const RUNNING = '[id="rvlab.rvlab.machine"]';

/** Someone's debugger for JSON. It also keeps the extension host busy whenever a file in `slow/` is opened. */
const otherExtension = {
  manifest: {
    activationEvents: ['onStartupFinished', 'onDebugResolve:theirs'],
    contributes: { debuggers: [{ type: 'theirs', label: 'Their debugger', languages: ['jsonc'] }] },
  },
  files: {
    'main.js': `const { debug, window, workspace } = require('vscode');
      exports.activate = () => {
        debug.registerDebugConfigurationProvider('theirs', {
          resolveDebugConfiguration: () => void window.showInformationMessage('Their debugger was asked'),
        });
        workspace.onDidOpenTextDocument(({ fileName }) => {
          if (fileName.includes('/slow/')) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 4000);
        });
      };`,
  },
};

describe('with F5 as the only thing that activates the extension', () => {
  const openSamples = useVsCode({ otherExtension, withoutEvents: ['workspaceContains', 'onLanguage'] });

  it('the first F5 runs a config in a huge workspace', async () => {
    const files = Array.from({ length: 20_000 }, (_, index) => [`data/${index % 4000}/${index}.json`, '{}']);
    const code = await openSamples(Object.fromEntries(files));
    await code.open('task2-interrupts.json');
    expect(await code.page.locator('.editor-actions [aria-label^="Debug"]').count()).toBe(0);
    await code.press('F5');
    await code.text(RUNNING).toContain('cycle');
    await code.enter('first');
    await code.text('.repl .value').toContain('first');
    await code.screenshot('first-f5');
  });

  it('the first F5 runs a config that is open without a folder', async () => {
    const code = await openSamples({}, { onlyFile: 'configs/task1-systemcalls.json' });
    // Until VS Code has read its list of extensions, it knows neither languages nor debuggers.
    await code.text('#status\\.editor\\.mode').toContain('JSON');
    await code.press('F5');
    await code.text('.repl').toContain('Hello from user mode');
    await code.screenshot('no-folder');
  });

  it("F5 goes to the file's own debugger, also while the extension host lags behind the editor", async () => {
    const code = await openSamples({
      'theirs.jsonc': '{}',
      'slow/lagging.json': '{}',
      'slow/ours.json': { os_program_file: '/halt.s' },
      'halt.s': 'halt: j halt',
    });
    await code.open('theirs.jsonc');
    await code.press('F5');
    await code.text('.notifications-toasts').toContain('Their debugger was asked');

    await code.open('lagging.json');
    await code.press('F5');
    await code.text('.monaco-dialog-box').toContain("You don't have an extension for debugging JSON");
    await code.page.locator('.monaco-dialog-box .monaco-button', { hasText: 'Cancel' }).click();

    await code.open('ours.json');
    await code.press('F5');
    await code.text('.repl').toContain('Halted after 1 cycle');
  });
});

describe('without the search for assembly files', () => {
  const openSamples = useVsCode({ withoutEvents: ['workspaceContains'] });

  it('opening a config brings its buttons', async () => {
    const code = await openSamples();
    await code.open('task2-polling.json');
    await code.page.locator('.editor-actions [aria-label^="Debug"]').waitFor();
    await code.text('.codelens-decoration').toMatch(/Run.*Debug/);
  });
});
