import type { BoardName } from '../base/board/boards';
import FACTORIAL from '../samples/plain/factorial.s';
import { json, type Made, writeMissing } from './new-project';
import { servicesSection } from './readme';

/** A project that belongs to no course. */
export interface Starter {
  readonly board: BoardName;
  readonly title: string;
  readonly summary: string;
  readonly files: () => [path: string, text: string][];
}

const launchFile = (attributes: object): [string, string] => [
  '.vscode/launch.json',
  json({ version: '0.2.0', configurations: [{ type: 'rvlab', request: 'launch', ...attributes }] }),
];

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
];

export function newStarter(folder: string, { files }: Starter): Made {
  return writeMissing(folder, new Map(files()));
}
