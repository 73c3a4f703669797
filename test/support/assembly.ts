import { applyEdits } from '../../base/text/source-text';
import { projectFiles } from './files';
import { loadVirtual } from './machines';

/** Assembles an OS under a config that also has the user program `user` at 0x4000000. */
export function assembleOs(text, config = {}) {
  return loadVirtual(projectFiles(text, { user: 'nop' }, config)).programs[0];
}

/** Each problem as `code: the text that it marks`. */
export function marks({ problems, source }) {
  return problems.map(({ code, span }) => `${code}: ${source.slice(span)}`);
}

export function afterFirstFix({ problems, source }) {
  return applyEdits(source.text, problems[0].fix.edits);
}
