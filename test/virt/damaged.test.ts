import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { UserError } from '../../base/support/user-error';
import { Debuggee } from '../../debug-adapter/run/debuggee';
import { stackFrames } from '../../debug-adapter/stack/stack';
import { Inspector } from '../../debug-adapter/variables/inspector';
import { disk } from '../../host/disk';
import { readElf } from '../../toolchain/elf/elf-file';
import { loadProject } from '../../toolchain/project/load-project';
import { lacks } from '../support/tools';
import { buildKernel, GCC } from '../support/virt';

const SECTIONS = ['.debug_info', '.debug_info', '.debug_abbrev', '.debug_frame', '.debug_loclists', '.debug_rnglists'];

function look(inspector, reference, depth) {
  const rows = inspector.variables(reference);
  for (const { variablesReference } of depth > 0 ? rows.slice(0, 6) : [])
    if (variablesReference) look(inspector, variablesReference, depth - 1);
}

describe.skipIf(lacks(GCC))('with damaged debug information', () => {
  it('there is always a stack, and looking at variables ends in a value or a message', () => {
    const elf = buildKernel('values', { flags: ['-g', '-O2'] });
    const sound = new Uint8Array(readFileSync(elf));
    const { sections, symbols } = readElf(sound);
    const change = fc.tuple(fc.constantFrom(...SECTIONS), fc.noBias(fc.nat(1e6)), fc.noBias(fc.nat(255)));
    const client = { placeOf: ({ line }) => ({ line }) };
    fc.assert(
      fc.property(fc.array(change, { minLength: 1, maxLength: 4 }), (changes) => {
        const bytes = sound.slice();
        for (const [name, at, byte] of changes)
          bytes[sections.get(name).byteOffset + (at % sections.get(name).length)] = byte;
        writeFileSync(elf, bytes);
        const debuggee = new Debuggee(loadProject(elf, disk), {});
        debuggee.machine.code.setBreakpoints([symbols.find(({ name }) => name === 'look').address]);
        debuggee.machine.run(1e5);
        const [inspector, frames] = [new Inspector(debuggee, client), stackFrames(debuggee, 1, client)];
        expect(frames.length).toBeGreaterThan(0);
        for (const { name, variablesReference } of frames.slice(0, 5).flatMap(({ id }) => inspector.scopes(id))) {
          try {
            if (name === 'Locals' || name === 'Globals') look(inspector, variablesReference, 2);
          } catch (error) {
            if (!(error instanceof UserError)) throw error;
          }
        }
      }),
      { numRuns: Number(process.env.RVLAB_RUNS ?? 60), endOnFailure: true },
    );
  });
});
