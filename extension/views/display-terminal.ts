import { type Disposable, EventEmitter, type Terminal, ThemeIcon, window } from 'vscode';

const MAX_BACKLOG = 64_000;

/** Resets the terminal, and clears what has scrolled out of it. */
const CLEAR = '\x1bc\x1b[3J';

/** The machine's display and keyboard as a terminal, which sends each key as it is pressed. */
export class DisplayTerminal implements Disposable {
  private terminal?: Terminal;
  private readonly writer = new EventEmitter<string>();
  /** A terminal takes no text until it is open. */
  private text = '';

  constructor(private readonly type: (keys: string) => void) {}

  reset(text: string): void {
    this.ensureTerminal();
    this.text = '';
    this.writer.fire(CLEAR);
    this.append(text);
  }

  append(text: string): void {
    const lines = text.replaceAll('\n', '\r\n');
    this.text = (this.text + lines).slice(-MAX_BACKLOG);
    this.writer.fire(lines);
  }

  show(): void {
    this.ensureTerminal().show();
  }

  dispose(): void {
    this.terminal?.dispose();
    this.writer.dispose();
  }

  private ensureTerminal(): Terminal {
    const pty = {
      onDidWrite: this.writer.event,
      open: (): void => this.writer.fire(this.text),
      close: (): void => (this.terminal = undefined),
      handleInput: (keys: string): void => this.type(keys.replace(/\r\n?/g, '\n')),
    };
    return (this.terminal ??= window.createTerminal({
      name: 'RV Lab',
      iconPath: new ThemeIcon('vm'),
      pty,
      isTransient: true,
    }));
  }
}
