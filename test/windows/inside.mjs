// Runs on Windows' Node, since its pipes have to be made there. It writes what it has seen to a file.
import { spawn, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { StreamMessageReader, StreamMessageWriter } from 'vscode-jsonrpc/node';
import { URI } from 'vscode-uri';

const home = dirname(process.argv[1]);
const [command, project] = [join(home, 'dist', 'rvlab.js'), join(home, 'Projekt für Jörg')];
const kernel = join(project, 'programs', 'public', 'os', 'systemcalls.s');
/** As VS Code spells it in some requests. */
const respelt = kernel.replace(/^C:/, 'c:');

function rvlab(...args) {
  const cwd = args[0] === 'new' ? home : project;
  const { status, stdout } = spawnSync(process.execPath, [command, ...args], { cwd, input: '', encoding: 'utf8' });
  return { status, stdout };
}

function connect(...args) {
  const child = spawn(process.execPath, [command, ...args]);
  const [received, writer] = [[], new StreamMessageWriter(child.stdin)];
  new StreamMessageReader(child.stdout).listen((message) => received.push(message));
  const next = async (test) => {
    while (!received.some(test)) await new Promise((resolve) => setTimeout(resolve, 10));
    return received.find(test);
  };
  return { send: (message) => writer.write(message), next, close: () => child.kill() };
}

async function debug(line) {
  const { send, next, close } = connect('dap');
  let last = 0;
  const ask = async (name, args) => {
    const seq = ++last;
    await send({ seq, type: 'request', command: name, arguments: args });
    return (await next(({ request_seq }) => request_seq === seq)).body;
  };
  await ask('initialize', { adapterID: 'rvlab', clientID: 'vscode', pathFormat: 'path' });
  await ask('launch', { config: join(project, 'configs', 'task1-systemcalls.json').replaceAll('\\', '/') });
  await ask('setBreakpoints', { source: { path: respelt }, breakpoints: [{ line }] });
  await ask('configurationDone', {});
  const { threadId } = (await next(({ event }) => event === 'stopped')).body;
  const [frame] = (await ask('stackTrace', { threadId })).stackFrames;
  const standing = await ask('rvlab/standing', { path: respelt });
  close();
  return { isAsSpelt: frame.source.path === respelt, isAtLine: frame.line === line, standing };
}

async function edit(text) {
  const { send, next, close } = connect('lsp', '--stdio');
  const uri = URI.file(kernel).toString();
  const params = { processId: null, rootUri: URI.file(project).toString(), capabilities: {} };
  await send({ jsonrpc: '2.0', id: 1, method: 'initialize', params });
  await next(({ id }) => id === 1);
  await send({ jsonrpc: '2.0', method: 'initialized', params: {} });
  const textDocument = { uri, languageId: 'riscv', version: 1, text };
  await send({ jsonrpc: '2.0', method: 'textDocument/didOpen', params: { textDocument } });
  const published = await next((message) => message.params?.uri === uri && message.params.version === 1);
  close();
  return published.params.diagnostics.map(({ code }) => code);
}

async function tryAll() {
  rvlab('new', project, '--solutions');
  const text = readFileSync(kernel, 'utf8').replaceAll('\n', '\r\n');
  writeFileSync(kernel, text);
  return {
    platform: process.platform,
    run: rvlab('run', 'configs\\task1-systemcalls.json'),
    check: rvlab('check', 'configs\\task2-*.json', '--json'),
    pack: rvlab('pack'),
    grade: rvlab('grade', 'submissions', '--json'),
    debug: await debug(text.split('\n').findIndex((line) => line.includes('csrr t0, mcause')) + 1),
    // Only the config tells the server what user_systemcalls is.
    diagnostics: await edit(text.replace('mcause', 'mcuase')),
  };
}

void tryAll().then((seen) => writeFileSync(join(home, 'seen.json'), JSON.stringify(seen)));
