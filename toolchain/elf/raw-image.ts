import { VIRT_MAP } from '../../base/board/virt-board';
import { DebugSections } from './debug-sections';
import type { ElfFile } from './elf-file';

/** What `objcopy -O binary` leaves of an ELF file. It says nothing about itself, so it goes where QEMU puts it. */
export function rawImage(bytes: Uint8Array): ElfFile {
  const { address } = VIRT_MAP.ram;
  const segments = [{ address, loadAddress: address, bytes, memorySize: bytes.length, isExecutable: true }];
  return {
    entry: address,
    segments,
    code: segments,
    symbols: [],
    sections: new DebugSections([]),
    extensions: [],
    isRaw: true,
  };
}
