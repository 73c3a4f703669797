import type { TextOutput } from '../../../base/board/board';

export interface DisplayState {
  readyPort: number;
  dataPort: number;
  /** The cycle at whose end it turns ready; infinite while it is ready. */
  turnsReadyAt: number;
  /** The byte that has been taken and is not shown yet, or -1. */
  inFlight: number;
  /** How many bytes have appeared. */
  shown: number;
  /** How many of them a reset has wiped off the screen. */
  blanked: number;
}

/** The text display. It keeps no text: whoever shows it listens. */
export class Display implements TextOutput {
  readonly state: DisplayState;
  onByte?: (byte: number) => void;

  constructor(private readonly busyCycles: number) {
    this.state = { readyPort: 0, dataPort: 0, turnsReadyAt: this.busyCycles, inFlight: -1, shown: 0, blanked: 0 };
  }

  get isReady(): boolean {
    return this.state.turnsReadyAt === Infinity;
  }

  /** Takes the low byte of the data port, written by a store whose first cycle is `cycle`. */
  take(cycle: number): void {
    this.state.inFlight = this.state.dataPort & 0xff;
    this.state.readyPort = 0;
    this.state.turnsReadyAt = cycle + this.busyCycles;
  }

  turnReady(): void {
    this.state.readyPort = 1;
    this.state.turnsReadyAt = Infinity;
    this.flush();
  }

  blank(): void {
    this.turnReady();
    this.state.blanked = this.state.shown;
  }

  flush(): void {
    const byte = this.state.inFlight;
    if (byte < 0) return;
    this.state.inFlight = -1;
    this.state.shown++;
    this.onByte?.(byte);
  }
}
