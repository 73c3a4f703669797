import { COURSE_ISA } from '../isa/isa';
import { type Edition, EDITIONS } from './editions';
import type { BoardFacts } from './facts';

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
export const SCREEN_SIDE = 32;

/** From 2025 on, the text display is called the terminal. */
export function portName(port: Port, edition: Edition): string {
  return edition.year >= 2025 ? port.replace('display', 'terminal') : port;
}

/** In all editions. */
export const PORT_NAMES: readonly string[] = [
  ...new Set(EDITIONS.flatMap((edition) => PORTS.map((port) => portName(port, edition)))),
];

/** The course's board, as a config describes it. */
export interface CourseBoardSpec {
  readonly edition: Edition;
  readonly ports: Readonly<Record<Port, number>>;
  /** The address of the pixel display, in the editions that have one. */
  readonly pixels?: number;
  readonly displayDelay: number;
  readonly keyboardDelay: number;
  readonly timerMatch: 'reached' | 'equal';
}

export const DEFAULT_DISPLAY_DELAY = 3;

export function defaultKeyboardDelay(displayDelay: number): number {
  return 1000 + 2 * displayDelay;
}

export const COURSE_BOARD: BoardFacts = { isa: () => COURSE_ISA, hasKernel: true, followsConfig: true };
