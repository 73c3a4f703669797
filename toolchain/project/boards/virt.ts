import { asData, type DataChunk } from '../../../base/board/image';
import { isInRam, VIRT_MAP } from '../../../base/board/virt-board';
import { hex } from '../../../base/isa/numbers';
import { Register } from '../../../base/isa/registers';
import { UserError } from '../../../base/support/user-error';
import { type BoardLoader, labelled } from './loader';

const START = VIRT_MAP.ram.address;

export const LINK_ADVICE = `link it to start at ${hex(START)}, as with -Wl,-Ttext=${hex(START)}`;

/** Where QEMU puts the device tree. There is none here, and the memory reads as zeros. */
const DEVICE_TREE = 0x87e00000 | 0;

/** Linkers put a file's headers just below its code, where there is no memory. */
function withinRam({ address, bytes }: DataChunk): DataChunk {
  const [from, to] = [START, START + VIRT_MAP.ram.bytes].map((edge) => Math.max(0, edge - address));
  return { address: address + from, bytes: bytes.subarray(from, to) };
}

export const VIRT_LOADER: BoardLoader = {
  takesRawImages: true,

  admit({ entry }) {
    if (!isInRam(entry))
      throw new UserError(`This ELF file starts at ${hex(entry)}, where the virt board has no memory: ${LINK_ADVICE}.`);
    return entry === START
      ? undefined
      : `RV Lab starts this file at its entry point, ${hex(entry)}. QEMU with -bios none starts at ${hex(START)}, so put the start-up code first.`;
  },

  // QEMU loads a segment only where it is stored.
  placesOf: ({ loadAddress }) => [loadAddress],

  imageOf(project) {
    const { config, programs } = project;
    const [program] = programs;
    return {
      board: { name: 'virt' },
      entry: config.initialPc | 0,
      registers: new Map([[Register.A1, DEVICE_TREE]]),
      code: [],
      data: [...(program.elf ? [] : program.segments.map(asData)), ...program.data].map(withinRam),
      words: config.initialMemory,
      resetAddresses: [],
      exitAddress: labelled('tohost', project).at(0),
    };
  },
};
