import { spawn } from 'node:child_process';
import { basename, join } from 'node:path';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { expect, onTestFinished } from 'vitest';
import { folderWith, projectFiles, RVLAB } from './files';
import { kernelText, taskFiles } from './kernels';

const PATIENCE = { timeout: 30_000, interval: 2 };

/** A client of `rvlab dap` whose methods give short, readable answers. */
export class DebugSession extends DebugClient {
  events = [];
  threadId = 1;
  frameId;
  folder;
  clientOptions = { supportsVariableType: true, supportsInvalidatedEvent: true };
  adapter = spawn(process.execPath, [RVLAB, 'dap']);
  #stopsSeen = 0;

  constructor() {
    super('node', RVLAB, 'rvlab');
    this.connect(this.adapter.stdout, this.adapter.stdin);
    onTestFinished(() => void this.adapter.kill());
  }

  emit(event, message) {
    this.events.push(message);
    return super.emit(event, message);
  }

  bodies(event) {
    return this.events.filter((message) => message.event === event).map(({ body }) => body);
  }

  /** Without the line that every launch prints. */
  output(category) {
    return this.bodies('output')
      .filter((body) => body.category === category)
      .map(({ output }) => output)
      .join('')
      .replace(/^Running .* board.*\n/, '');
  }

  async until(read, expected) {
    await expect.poll(read, PATIENCE).toEqual(expected);
  }

  async ask(command, args = {}) {
    return (await this.send(command, { threadId: this.threadId, ...args })).body;
  }

  /** Launches as VS Code does. `configure` runs where it sets breakpoints. */
  async begin(args, configure = async () => {}) {
    this.capabilities = await this.ask('initialize', { adapterID: 'rvlab', pathFormat: 'path', ...this.clientOptions });
    await this.send('launch', args);
    await this.until(() => this.bodies('initialized').length, 1);
    await configure(this);
    await this.ask('configurationDone');
    return this;
  }

  /** Each breakpoint is a line, or an object as in the protocol. */
  async breakAt(file, ...breakpoints) {
    const path = this.folder ? join(this.folder, file) : file;
    const requests = breakpoints.map((breakpoint) =>
      typeof breakpoint === 'number' ? { line: breakpoint } : breakpoint,
    );
    return (await this.ask('setBreakpoints', { source: { path }, breakpoints: requests })).breakpoints;
  }

  async catch(...filters) {
    await this.ask('setExceptionBreakpoints', { filters });
  }

  /** Each frame as `name file:line`. */
  async stack(threadId = this.threadId) {
    return (await this.frames(threadId)).map(({ name, source, line }) =>
      source ? `${name} ${source.name}:${line}` : name,
    );
  }

  async frames(threadId = this.threadId) {
    return (await this.ask('stackTrace', { threadId })).stackFrames;
  }

  /** Waits for the next stop: `reason file:line`. */
  async stop() {
    await this.until(() => this.bodies('stopped').length > this.#stopsSeen, true);
    this.lastStop = this.bodies('stopped')[this.#stopsSeen++];
    this.threadId = this.lastStop.threadId;
    const [{ id, source, line }] = await this.frames();
    this.frameId = id;
    return `${this.lastStop.reason} ${source ? basename(source.path) : '?'}:${line}`;
  }

  /** Sends each command and waits for its stop: `command -> reason file:line`. */
  async transcript(...commands) {
    const lines = [];
    for (const command of commands) {
      await this.ask(command);
      lines.push(`${command} -> ${await this.stop()}`);
    }
    return lines;
  }

  async go(command, args) {
    await this.ask(command, args);
    return this.stop();
  }

  async value(expression, context = 'watch') {
    return (await this.ask('evaluate', { expression, context, frameId: this.frameId })).result;
  }

  /** The reference of a scope, or of a variable below it. */
  async reference(scope, ...path) {
    let { variablesReference } = (await this.ask('scopes', { frameId: this.frameId })).scopes.find(
      ({ name }) => name === scope,
    );
    for (const step of path) {
      ({ variablesReference } = (await this.ask('variables', { variablesReference })).variables.find(
        ({ name }) => name === step,
      ));
    }
    return variablesReference;
  }

  async variables(...path) {
    const { variables } = await this.ask('variables', { variablesReference: await this.reference(...path) });
    return Object.fromEntries(variables.map(({ name, value }) => [name, value]));
  }

  async set(path, name, value) {
    return (await this.ask('setVariable', { variablesReference: await this.reference(...path), name, value })).value;
  }
}

export function debugConfig(config, args = {}, configure = undefined) {
  return new DebugSession().begin({ config, ...args }, configure);
}

/** Debugs an OS given as text, and waits for the stop on entry. */
export async function debugOs(os, { users, config, ...args } = {}) {
  const session = new DebugSession();
  session.folder = folderWith(projectFiles(os, users, config));
  await session.begin({ config: join(session.folder, 'config.json'), stopOnEntry: true, ...args });
  await session.stop();
  return session;
}

/** Debugs a sample task, with another kernel or other user programs if given, and waits for the stop on entry. */
export async function debugTask(task, kernel = kernelText(task), users = {}, args = {}) {
  const session = new DebugSession();
  session.folder = folderWith(taskFiles(task, kernel, users));
  await session.begin({ config: join(session.folder, 'config.json'), stopOnEntry: true, ...args });
  await session.stop();
  return session;
}
