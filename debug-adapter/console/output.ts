import { indented, paragraphsOf } from '../../analysis/findings/paragraphs';
import type { Explanation, TrailStep } from '../../analysis/findings/trail-step';
import { grouped } from '../../base/support/wording';
import type { Client } from '../protocol/client';

const BATCH_INTERVAL_MS = 50;

/** A long message appears at once; a program that prints for ever is held to the rate. */
const CHARACTERS_PER_SECOND = 8000;
const BURST_CHARACTERS = 32_000;

/** A short line costs the editor as much as a long one. */
const COST_OF_A_LINE = 20;

/** The console rebuilds its last row for every event, so a row must not grow without end. */
const LONGEST_ROW = 2000;

/** One call of a service cannot be held back. Of a longer text than three such parts, the middle is left out. */
const PART_BYTES = 1 << 16;

const TRAIL_TITLES = {
  cause: 'From the cause to the symptom',
  path: 'From the way taken to the symptom',
  symptom: 'The symptom alone',
};

const newDecoder = (): InstanceType<typeof TextDecoder> => new TextDecoder('utf-8', { ignoreBOM: true });

/** Control characters would let guest output recolour or clear the console. Their pictures stand in for them. */
export function asPlainText(text: string): string {
  return text.replace(/[^\P{Cc}\t\n\r]/gu, (control) => {
    const code = control.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : code === 0x7f ? '\u2421' : '\ufffd';
  });
}

/**
 * Batches what goes to the Debug Console. When the editor has had its share, `isFull` holds the machine back,
 * which takes host time and no guest time.
 */
export class ConsoleOutput {
  private decoder = newDecoder();
  private logged = '';
  private bytes: number[] = [];
  private leftOut = 0;
  private allowance = BURST_CHARACTERS;
  private refilledAt = performance.now();
  private rowLength = 0;
  private hasAsked = false;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly client: Client) {}

  get isFull(): boolean {
    return this.allowance <= 0;
  }

  refill(now: number): void {
    this.allowance = Math.min(
      BURST_CHARACTERS,
      this.allowance + ((now - this.refilledAt) * CHARACTERS_PER_SECOND) / 1000,
    );
    this.refilledAt = now;
  }

  display(byte: number): void {
    if (this.logged) this.flush();
    if (this.bytes.push(byte) > 3 * PART_BYTES) this.leftOut += this.bytes.splice(PART_BYTES, PART_BYTES).length;
    // Without a floor, the program would seem to hang after one long text.
    this.allowance = Math.max(-BURST_CHARACTERS, this.allowance - (byte === 10 ? COST_OF_A_LINE : 1));
    this.timer ??= setTimeout(() => this.flush(), BATCH_INTERVAL_MS);
  }

  /** A logpoint's line. There may be any number of them, so they are paced like the display. */
  log(message: string): void {
    if (this.bytes.length > 0) this.flush();
    this.logged += `${asPlainText(message)}\n`;
    this.allowance -= message.length + COST_OF_A_LINE;
    this.timer ??= setTimeout(() => this.flush(), BATCH_INTERVAL_MS);
  }

  /** The display has changed by other means than printing. The console cannot take text back, so it gets a note. */
  redraw(bytes: Uint8Array): void {
    this.flush();
    this.decoder = newDecoder();
    const text = asPlainText(this.decoder.decode(bytes, { stream: true }));
    this.client.send('rvlab/displayReset', { text });
    this.say(text === '' ? 'The display is now empty.' : `The display now ends in ${JSON.stringify(text.slice(-40))}.`);
  }

  /** A line from the debugger itself. */
  say(message: string, category: 'console' | 'stderr' | 'important' = 'console'): void {
    this.flush();
    this.rowLength = 0;
    this.client.send('output', { category, output: `${asPlainText(message)}\n` });
  }

  /** Once is enough to learn where input goes, and more would tear up the program's dialogue. */
  askForInput(place: string): void {
    if (!this.hasAsked) this.say(`${place} waits for input. Type a line in this console, and press Enter.`);
    this.hasAsked = true;
    this.flush();
  }

  /** The editor is led to the first, by a stop or by an event. */
  explain(explanations: readonly Explanation[], isAtStop: boolean): void {
    for (const paragraph of explanations.flatMap(paragraphsOf)) {
      if (paragraph.at) this.sayAt(paragraph.at, indented(paragraph));
      else this.say(indented(paragraph));
    }
    if (explanations.length === 0) return;
    const [explanation] = explanations;
    this.client.send('rvlab/trail', { title: TRAIL_TITLES[explanation.basis], steps: explanation.trail });
    this.client.send('rvlab/finding', { ...explanation, isAtStop });
  }

  /** A line that links to its place. */
  private sayAt({ file, line }: TrailStep, message: string): void {
    this.flush();
    this.rowLength = 0;
    this.client.send('output', {
      category: 'console',
      output: `${asPlainText(message)}\n`,
      ...(line > 0 && this.client.place(file, line - 1, 0)),
    });
  }

  /** Until the `last` time, the first bytes of a character wait for the rest. */
  flush(last = false): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.logged) this.client.send('output', { category: 'console', output: this.logged });
    this.logged = '';
    if (this.leftOut > 0) {
      this.show(this.bytes.splice(0, PART_BYTES), true);
      const output = `\nThis text is too long for the console, so ${grouped(this.leftOut)} bytes are left out here. 'rvlab run' prints all of it.\n`;
      this.client.send('output', { category: 'console', output });
      this.leftOut = this.rowLength = 0;
    }
    this.show(this.bytes.splice(0), last);
  }

  private show(bytes: readonly number[], last: boolean): void {
    const text = asPlainText(this.decoder.decode(Uint8Array.from(bytes), { stream: !last }));
    if (text === '') return;
    if (this.rowLength >= LONGEST_ROW) {
      // Only output of another category ends a row without changing the display's text.
      this.client.send('output', { category: 'console', output: '\n' });
      this.rowLength = 0;
    }
    const lineEnd = text.lastIndexOf('\n');
    this.rowLength = lineEnd < 0 ? this.rowLength + text.length : text.length - lineEnd - 1;
    this.client.send('output', { category: 'stdout', output: text });
  }
}
