import { standardIsa } from '../isa/isa';
import { type AddressRange, isWithin } from './address-range';
import type { BoardFacts } from './facts';

/** The memory map of QEMU's virt board. */
export const VIRT_MAP = {
  power: { address: 0x00100000, bytes: 0x1000 },
  clint: { address: 0x02000000, bytes: 0x10000 },
  plic: { address: 0x0c000000, bytes: 0x600000 },
  uart: { address: 0x10000000, bytes: 8 },
  virtio: { address: 0x10001000, bytes: 0x8000 },
  ram: { address: 0x80000000, bytes: 128 * 2 ** 20 },
} as const satisfies Record<string, AddressRange>;

export const UART_SOURCE = 10;

/** `mtime` counts at 10 MHz, so this many cycles are a second of the guest. */
export const CYCLES_PER_TICK = 100;
export const VIRT_CYCLES_PER_SECOND = CYCLES_PER_TICK * 10_000_000;

export const isInRam = (address: number): boolean => (address - VIRT_MAP.ram.address) >>> 0 < VIRT_MAP.ram.bytes;

/** Firmware takes the memory below this, and starts a kernel here or a little higher. */
const AFTER_FIRMWARE = 0x80200000;

/** Whether a kernel leaves room for the firmware that offers the SBI. */
export const isLinkedForSbi = (entry: number, parts: readonly { readonly address: number }[]): boolean =>
  entry >>> 0 >= AFTER_FIRMWARE && parts.every(({ address }) => address >>> 0 !== VIRT_MAP.ram.address);

const LACKING: readonly (AddressRange & { readonly name: string })[] = [
  { name: 'boot ROM', address: 0x1000, bytes: 0xf000 },
  { name: 'real-time clock', address: 0x101000, bytes: 0x1000 },
  { name: 'firmware configuration device', address: 0x10100000, bytes: 0x18 },
  { name: 'flash memory', address: 0x20000000, bytes: 0x4000000 },
  { name: 'PCI bus', address: 0x30000000, bytes: 0x10000000 },
];

/** A driver begins at a device's start. An access further in is likelier to be through a stray pointer. */
const FIRST_BYTES = 0x100;

/** What QEMU has at an address, and this board has not. */
export const lackingDeviceAt = (address: number): string | undefined =>
  LACKING.find((range) => isWithin(address, [{ ...range, bytes: Math.min(range.bytes, FIRST_BYTES) }]))?.name;

export const VIRT_BOARD: BoardFacts = {
  isa: standardIsa,
  hasKernel: true,
  followsConfig: false,
  cyclesPerSecond: VIRT_CYCLES_PER_SECOND,
};
