/** The longest packet that GDB is told it may send. */
export const PACKET_BYTES = 0x4000;

const INTERRUPT = '\x03';

const checksumOf = (text: string): string =>
  ([...text].reduce((sum, character) => sum + character.charCodeAt(0), 0) & 0xff).toString(16).padStart(2, '0');

/** The framing of GDB's remote protocol. All text here has one character for each byte. */
export class Packets {
  acknowledges = true;
  private pending = '';
  private last = '';

  constructor(
    private readonly write: (text: string) => void,
    private readonly onPacket: (body: string) => void,
    private readonly onInterrupt: () => void,
  ) {}

  send(body: string): void {
    const escaped = body.replace(/[$#}*]/g, (character) => `}${String.fromCharCode(character.charCodeAt(0) ^ 0x20)}`);
    this.write((this.last = `$${escaped}#${checksumOf(escaped)}`));
  }

  receive(text: string): void {
    this.pending += text;
    for (let match; (match = /^(?:\$([^#]*)#([^]{2})|[^$])/.exec(this.pending));) {
      const [whole, body, checksum] = match as unknown as [string, string?, string?];
      this.pending = this.pending.slice(whole.length);
      if (whole === INTERRUPT) this.onInterrupt();
      else if (whole === '-') this.write(this.last);
      if (body === undefined) continue;
      const isWhole = checksum?.toLowerCase() === checksumOf(body);
      if (this.acknowledges) this.write(isWhole ? '+' : '-');
      if (isWhole) this.onPacket(body);
    }
    if (this.pending.length > 4 * PACKET_BYTES) this.pending = '';
  }
}
