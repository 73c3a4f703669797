export { check } from './check';
export { grade } from './grade';
export { lint } from './lint';
export { createProject } from './new';
export { packProject } from './pack';
export { pngOf } from './screenshot';
export { expandPatterns } from './patterns';
export { serveGdb } from './gdb/serve';
