import type { PredefinedSymbol } from '../assembler/symbols';
import type { Span } from '../text/source-text';
import { type Edition, EDITIONS } from './editions';

export const DEFAULT_PORTS = {
  mtime: 0xffff0000,
  mtimeh: 0xffff0004,
  mtimecmp: 0xffff0008,
  mtimecmph: 0xffff000c,
  keyboard_ready: 0xffff0010,
  keyboard_data: 0xffff0014,
  display_ready: 0xffff0018,
  display_data: 0xffff001c,
};

/** A device register, by its 2024 name. */
export type Port = keyof typeof DEFAULT_PORTS;

export const PORTS = Object.keys(DEFAULT_PORTS) as readonly Port[];

export const PIXEL_DISPLAY = { name: 'display', address: 0xffff1000 };

export const TASK_IDS = ['systemcalls', 'polling', 'interrupts', 'processswitch', 'cloning'] as const;

/** From 2025 on, the text display is called the terminal. */
export function portName(port: Port, edition: Edition): string {
  return edition.year >= 2025 ? port.replace('display', 'terminal') : port;
}

/** In all editions. */
export const PORT_NAMES: readonly string[] = [
  ...new Set(EDITIONS.flatMap((edition) => PORTS.map((port) => portName(port, edition)))),
];

export interface ProgramEntry {
  /** Absent for the OS. */
  readonly name?: string;
  /** As written in the config. */
  readonly file: string;
  /** An ELF file needs none. */
  readonly address?: number;
  readonly isOs: boolean;
  /** Where the config names the file. */
  readonly span: Span;
}

/** The hardware that a config describes. */
export interface MachineConfig {
  readonly edition: Edition;
  readonly initialPc: number;
  readonly initialMemory: readonly (readonly [address: number, word: number])[];
  readonly ports: Readonly<Record<Port, number>>;
  /** The address of the pixel display, in the editions that have one. */
  readonly pixels?: number;
  readonly displayDelay: number;
  readonly keyboardDelay: number;
  readonly timerMatch: 'reached' | 'equal';
}

export interface ProjectConfig extends MachineConfig {
  /** The OS, then the user programs. */
  readonly programs: readonly ProgramEntry[];
  readonly predefined: readonly (PredefinedSymbol & { readonly span?: Span })[];
  readonly portabilityWarnings: boolean;
  readonly task?: string;
}

export const DEFAULT_DISPLAY_DELAY = 3;

export function defaultKeyboardDelay(displayDelay: number): number {
  return 1000 + 2 * displayDelay;
}
