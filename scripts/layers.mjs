/** The folders of the source. Each may import only from its own row and those before it. */
export const LAYERS = [
  ['emulator/isa', 'emulator/support'],
  ...[
    'text',
    'board',
    'assembler',
    'elf',
    'config',
    'project',
    'flow',
    'boards',
    'memory',
    'hart',
    'jit',
    'machine',
    'observers',
    'history',
    'expressions',
  ].map((name) => [`emulator/${name}`]),
  ...['syntaxes', 'host', 'language-server', 'checker', 'course', 'debug-adapter', 'cli', 'webviews', 'extension'].map(
    (name) => [name],
  ),
];
