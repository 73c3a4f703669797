import { Emitter } from '@codingame/monaco-vscode-api/vscode/vs/base/common/event';
import { SimpleTerminalBackend, SimpleTerminalProcess } from '@codingame/monaco-vscode-terminal-service-override';

const NOTE = 'A web page has no shell. The command "RV Lab: Show Terminal" opens a terminal on the machine.\r\n';

const ignore = (): void => undefined;

class Note extends SimpleTerminalProcess {
  readonly shutdown = ignore;
  readonly input = ignore;
  readonly resize = ignore;
  readonly clearBuffer = ignore;
  readonly sendSignal = ignore;

  constructor(private readonly printed = new Emitter<string>()) {
    super(1, 1, '/', printed.event);
  }

  start(): Promise<undefined> {
    this.printed.fire(NOTE);
    return Promise.resolve(undefined);
  }
}

/** The terminal is there for the machine's display and the checks' reports. */
export class NoShell extends SimpleTerminalBackend {
  readonly getDefaultSystemShell = (): Promise<string> => Promise.resolve('no shell');
  readonly createProcess = (): Promise<Note> => Promise.resolve(new Note());
}
