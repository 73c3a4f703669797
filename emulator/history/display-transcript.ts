const CHUNK_BYTES = 1 << 16;
const MAX_CHUNKS = 256;

/** The last 16 MiB that the display has shown, by position, so that it can be redrawn as of any moment. */
export class DisplayTranscript {
  private readonly chunks = new Map<number, Uint8Array>();

  set(position: number, byte: number): void {
    const index = Math.floor(position / CHUNK_BYTES);
    let chunk = this.chunks.get(index);
    if (!chunk) {
      chunk = new Uint8Array(CHUNK_BYTES).fill(0x20);
      this.chunks.set(index, chunk);
      const [oldest] = this.chunks.keys();
      if (this.chunks.size > MAX_CHUNKS) this.chunks.delete(oldest);
    }
    chunk[position % CHUNK_BYTES] = byte;
  }

  /** Up to `length` bytes that end at position `end`. */
  tail(end: number, length: number): Uint8Array {
    const bytes: number[] = [];
    for (let position = Math.max(0, end - length); position < end; position++) {
      const byte = this.chunks.get(Math.floor(position / CHUNK_BYTES))?.[position % CHUNK_BYTES];
      if (byte !== undefined) bytes.push(byte);
    }
    return Uint8Array.from(bytes);
  }
}
