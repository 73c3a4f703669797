const within = (top, names) => names.map((name) => [`${top}/${name}`]);

/** The folders of the source. Each may import only from its own row and those before it. */
export const LAYERS = [
  ['base/isa', 'base/support'],
  ...within('base', ['text', 'board']),
  ...within('toolchain', ['assembler', 'elf', 'c', 'config', 'project']),
  ['syntaxes'],
  ...within('emulator', ['boards', 'memory', 'hart', 'jit', 'machine', 'history']),
  ...within('analysis', ['flow', 'processes', 'lints', 'causes', 'trials', 'findings', 'timeline']),
  ...['host', 'course', 'language-server', 'debug-adapter', 'cli', 'extension', 'workbench'].map((name) => [name]),
];

/** Earlier rows that a folder may not use all the same. */
const KEPT_FROM = { emulator: ['base/text', 'toolchain', 'syntaxes'] };

const isIn = (path, folder) => path === folder || path.startsWith(`${folder}/`);
const rowOf = (path) => LAYERS.findIndex((row) => row.some((folder) => isIn(path, folder)));

/** Both paths count from the project's root, with forward slashes. */
export function mayImport(file, target) {
  const keptFrom = KEPT_FROM[file.split('/')[0]] ?? [];
  return rowOf(target) <= rowOf(file) && !keptFrom.some((folder) => isIn(target, folder));
}
