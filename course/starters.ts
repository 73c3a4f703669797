import type { BoardName } from '../base/board/boards';
import FACTORIAL from '../samples/plain/factorial.s';
import KERNEL from '../samples/virt/kernel.c';
import LINK_SCRIPT from '../samples/virt/kernel.ld';
import MAKEFILE from '../samples/virt/kernel.mk';
import START from '../samples/virt/start.s';
import { json, type Made, writeMissing } from './new-project';
import { servicesSection } from './readme';

/** A project that belongs to no course. */
export interface Starter {
  readonly board: BoardName;
  readonly title: string;
  readonly summary: string;
  readonly needsCompiler?: boolean;
  readonly files: () => [path: string, text: string][];
}

const launchFile = (attributes: object): [string, string] => [
  '.vscode/launch.json',
  json({ version: '0.2.0', configurations: [{ type: 'rvlab', request: 'launch', ...attributes }] }),
];

const BUILD_TASK = {
  label: 'build',
  type: 'shell',
  command: 'make',
  group: { kind: 'build', isDefault: true },
  presentation: { reveal: 'silent', clear: true },
  problemMatcher: {
    owner: 'compiler',
    fileLocation: ['relative', '${workspaceFolder}'],
    pattern: {
      regexp: '^([^:]+):(\\d+):(?:(\\d+):)? (?:fatal )?([Ww]arning|[Ee]rror): (.*)$',
      ...{ file: 1, line: 2, column: 3, severity: 4, message: 5 },
    },
  },
};

const VIRT_README = `# A C kernel for QEMU's virt board

Open [kernel.c](kernel.c), set a breakpoint, and press F5. That builds the kernel and debugs it. The Debug Console is its
keyboard and display, and the key q powers it off.

It needs make and a RISC-V compiler: on Debian, Ubuntu and WSL, \`sudo apt install make gcc-riscv64-unknown-elf\`, and on
macOS, \`brew install riscv64-elf-gcc\`. On Windows, open this folder in WSL.

In a terminal, \`make\` builds kernel.elf, \`rvlab run kernel.elf\` runs it, and \`make qemu\` runs the same file in QEMU.
`;

export const STARTERS: readonly Starter[] = [
  {
    board: 'plain',
    title: 'A program with no kernel',
    summary: 'Assembly with system calls, as for RARS or Venus',
    files: () => [
      ['main.s', FACTORIAL],
      launchFile({ name: 'Current file' }),
      [
        'README.md',
        `# A program with no kernel\n\nOpen [main.s](main.s) and press F5, or use \`rvlab run main.s\`. The Debug Console is its keyboard and display.\n\n${servicesSection()}`,
      ],
    ],
  },
  {
    board: 'virt',
    title: "A C kernel for QEMU's virt board",
    summary: 'Two tasks, the timer and the UART; needs make and a RISC-V compiler',
    needsCompiler: true,
    files: () => [
      ['kernel.c', KERNEL],
      ['start.s', START],
      ['kernel.ld', LINK_SCRIPT],
      ['Makefile', MAKEFILE],
      ['.gitignore', 'kernel.elf\n'],
      launchFile({ name: 'Kernel', program: '${workspaceFolder}/kernel.elf', board: 'virt', preLaunchTask: 'build' }),
      ['.vscode/tasks.json', json({ version: '2.0.0', tasks: [BUILD_TASK] })],
      ['README.md', VIRT_README],
    ],
  },
];

export function newStarter(folder: string, { files }: Starter): Made {
  return writeMissing(folder, new Map(files()));
}
