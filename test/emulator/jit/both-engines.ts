import { expect } from 'vitest';
import { projectFiles } from '../../support/files';
import { loadVirtual, TestMachine, wholeState } from '../../support/machines';

export function onBothEngines(os, config = {}, keysAt = {}) {
  const project = loadVirtual(projectFiles(os, {}, config));
  return ['interpreter', 'jit'].map((engine) => new TestMachine(project, keysAt, engine));
}

export function expectAlike([interpreted, compiled], act) {
  expect([act(compiled), wholeState(compiled)]).toEqual([act(interpreted), wholeState(interpreted)]);
  expect(compiled.jit.failure).toBeUndefined();
}
