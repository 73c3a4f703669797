// Runs inside the extension host, on a copy of the sample tasks: in desktop VS Code or in code-server.
const assert = require('node:assert/strict');
const { renameSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const vscode = require('vscode');

const folder = () => vscode.workspace.workspaceFolders[0];
const fileUri = (path) => vscode.Uri.file(join(folder().uri.fsPath, path));

async function until(what, read) {
  for (const deadline = Date.now() + 30_000; Date.now() < deadline; await new Promise((done) => setTimeout(done, 50))) {
    const value = await read();
    if (value) return value;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

/** Starts a session and hands it, with the events that it sends, to `use`. */
async function debugging(start, use) {
  const events = [];
  let session;
  const tracker = vscode.debug.registerDebugAdapterTrackerFactory('rvlab', {
    createDebugAdapterTracker(started) {
      session = started;
      return { onDidSendMessage: (message) => events.push(message) };
    },
  });
  try {
    await start();
    await use(await until('a session', () => session), events);
  } finally {
    tracker.dispose();
    await vscode.debug.stopDebugging();
    vscode.debug.removeBreakpoints(vscode.debug.breakpoints);
  }
}

const TESTS = {
  async 'an assembly file gets diagnostics and completion'() {
    const document = await vscode.workspace.openTextDocument(fileUri('programs/public/os/polling.s'));
    const editor = await vscode.window.showTextDocument(document);
    assert.equal(document.languageId, 'riscv');
    await editor.edit((edit) => edit.insert(new vscode.Position(0, 0), 'csrr t0, mc\n'));
    const diagnostic = await until('a diagnostic', () => vscode.languages.getDiagnostics(document.uri)[0]);
    assert.equal(diagnostic.code.value ?? diagnostic.code, 'unknown-csr');
    const { items } = await vscode.commands.executeCommand(
      'vscode.executeCompletionItemProvider',
      document.uri,
      new vscode.Position(0, 11),
    );
    assert.ok(items.some(({ label }) => label === 'mcause'));
    await vscode.commands.executeCommand('workbench.action.files.revert');
  },

  async 'the Debug command finds the config of a file, and stops at a breakpoint'() {
    const document = await vscode.workspace.openTextDocument(fileUri('programs/public/os/processswitch.s'));
    const handler = document.positionAt(document.getText().indexOf('handler:'));
    vscode.debug.addBreakpoints([new vscode.SourceBreakpoint(new vscode.Location(document.uri, handler))]);
    await debugging(
      () => vscode.commands.executeCommand('rvlab.debug', document.uri),
      async (session, events) => {
        await until('a stop', () => events.some(({ event }) => event === 'stopped'));
        const { result } = await session.customRequest('evaluate', { expression: 'mcause', context: 'watch' });
        assert.equal(result, '0x80000007 timer interrupt');
      },
    );
  },

  async 'a launch configuration with a relative path and keys echoes them'() {
    const configuration = {
      type: 'rvlab',
      request: 'launch',
      name: 'Echo',
      config: 'configs/task2-polling.json',
      keys: 'echo',
    };
    await debugging(
      () => vscode.debug.startDebugging(folder(), configuration),
      (_, events) =>
        until(
          'the echo',
          () => events.map(({ body }) => (body?.category === 'stdout' ? body.output : '')).join('') === 'echo',
        ),
    );
  },
};

exports.run = async () => {
  const results = {};
  for (const [name, test] of Object.entries(TESTS)) {
    results[name] = await test().then(
      () => 'passed',
      (error) => String(error.stack),
    );
    console.log(`${name}: ${results[name]}`);
  }
  // code-server has no exit status to report with, so its runner reads this file.
  writeFileSync(fileUri('results.part').fsPath, JSON.stringify(results));
  renameSync(fileUri('results.part').fsPath, fileUri('results.txt').fsPath);
  assert.deepEqual(
    Object.values(results).filter((result) => result !== 'passed'),
    [],
  );
};
