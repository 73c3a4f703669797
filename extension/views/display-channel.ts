import { type Disposable, type OutputChannel, window } from 'vscode';

/** Past this, the older half of the text goes. */
const MAX_CHARACTERS = 400_000;

/** The editor is slow on very long lines, and stops drawing them at 10,000 characters. */
const LONGEST_LINE = 2000;

/** The machine's display as an output channel. */
export class DisplayChannel implements Disposable {
  private opened?: OutputChannel;
  private text = '';
  private column = 0;

  private get channel(): OutputChannel {
    return (this.opened ??= window.createOutputChannel('Display', 'plaintext'));
  }

  reset(text: string): void {
    this.text = '';
    this.column = 0;
    this.channel.clear();
    this.append(text);
  }

  append(text: string): void {
    let added = '';
    for (const character of text) {
      this.column = character === '\n' ? 0 : this.column + 1;
      if (this.column > LONGEST_LINE) [added, this.column] = [`${added}\n`, 1];
      added += character;
    }
    this.text += added;
    if (this.text.length <= MAX_CHARACTERS) return this.channel.append(added);
    this.text = this.text.slice(-MAX_CHARACTERS / 2);
    this.channel.replace(this.text);
  }

  show(): void {
    this.channel.show(true);
  }

  dispose(): void {
    this.opened?.dispose();
  }
}
