import { asData, type DataChunk, type Image } from '../../base/board/image';
import { VIRT_MAP } from '../../base/board/virt-board';
import { Register } from '../../base/isa/registers';
import { addressesOf } from '../assembler/program';
import type { Project } from './load-project';
import { plainImageOf } from './plain-image';

/** Where QEMU puts the device tree. There is none here, and the memory reads as zeros. */
const DEVICE_TREE = 0x87e00000 | 0;

/** Linkers put a file's headers just below its code, where there is no memory. */
function withinRam({ address, bytes }: DataChunk): DataChunk {
  const { ram } = VIRT_MAP;
  const [from, to] = [ram.address, ram.address + ram.bytes].map((edge) => Math.max(0, edge - address));
  return { address: address + from, bytes: bytes.subarray(from, to) };
}

function virtImageOf({ config, programs: [program] }: Project): Image {
  return {
    board: { name: 'virt' },
    entry: config.initialPc | 0,
    registers: new Map([[Register.A1, DEVICE_TREE]]),
    code: [],
    data: [...(program.elf ? [] : program.segments.map(asData)), ...program.data].map(withinRam),
    words: config.initialMemory,
    resetAddresses: [],
  };
}

export function imageOf(project: Project): Image {
  const { config, programs } = project;
  if (config.board === 'plain') return plainImageOf(project);
  const labelled = (name: string): number[] => addressesOf(name, programs).map((address) => address | 0);
  const exitAddress = labelled('tohost').at(0);
  if (config.board === 'virt') return { ...virtImageOf(project), exitAddress };
  const { edition, ports, pixels, displayDelay, keyboardDelay, timerMatch } = config;
  return {
    board: { name: 'course', edition, ports, pixels, displayDelay, keyboardDelay, timerMatch },
    entry: config.initialPc | 0,
    code: programs.flatMap(({ segments }) => segments),
    data: programs.flatMap(({ data }) => data),
    words: config.initialMemory,
    resetAddresses: edition.resetLabels.flatMap(labelled),
    exitAddress,
  };
}
