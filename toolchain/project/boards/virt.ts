import { asData, type DataChunk } from '../../../base/board/image';
import { isInRam, isLinkedForSbi, VIRT_MAP } from '../../../base/board/virt-board';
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

/** Whether it has a `csrw mtvec`, which a kernel for supervisor mode cannot use. */
function setsMtvec({ bytes }: DataChunk): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let offset = 0; offset + 4 <= bytes.length; offset += 2)
    if ((view.getUint32(offset, true) & 0xfff0707f) === 0x30501073) return true;
  return false;
}

export const VIRT_LOADER: BoardLoader = {
  takesRawImages: true,

  admit({ entry, segments, code }) {
    if (!isInRam(entry))
      throw new UserError(`This ELF file starts at ${hex(entry)}, where the virt board has no memory: ${LINK_ADVICE}.`);
    const isAfterFirmware = isLinkedForSbi(entry, segments);
    // A kernel for the SBI is told what it lacks when it first needs that.
    if (entry === START || (isAfterFirmware && !code.some(setsMtvec))) return undefined;
    return `RV Lab starts this file at its entry point, ${hex(entry)}. QEMU with -bios none starts at ${hex(START)}, so ${isAfterFirmware ? LINK_ADVICE : 'put the start-up code first'}.`;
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
