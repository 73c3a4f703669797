export { check } from './check';
export { grade } from './grade';
export { lint } from './lint';
export { createProject } from './new';
export { packProject } from './pack';
export { tryCourse } from './try';
export { pngOf } from './screenshot';
export { expandPatterns } from './patterns';
export { serveGdb } from './gdb/serve';

// For scripts/site.
export { courseNamed } from '../course/courses';
export { newProject } from '../course/new-project';
