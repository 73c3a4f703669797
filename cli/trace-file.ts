import { closeSync, openSync, writeFileSync } from 'node:fs';
import type { OutputFile } from '../host/output-file';

const BUFFERED_CHARACTERS = 1 << 16;

export class TraceFile {
  private readonly descriptor: number;
  private buffered = '';

  constructor(private readonly file: OutputFile) {
    this.descriptor = file.attempt(() => openSync(file.path, 'w'));
  }

  readonly writeLine = (line: string): void => {
    this.buffered += `${line}\n`;
    if (this.buffered.length > BUFFERED_CHARACTERS) this.flush();
  };

  close(): void {
    this.flush();
    closeSync(this.descriptor);
  }

  private flush(): void {
    const text = this.buffered;
    this.buffered = '';
    this.file.attempt(() => writeFileSync(this.descriptor, text));
  }
}
