import { Mode } from '../../../base/isa/causes';
import { quoted } from '../../../base/support/wording';
import type { CodeMemory } from '../../../emulator/memory/code-memory';
import { successorsOf } from '../../causes/recording/reach';
import { symptom } from '../symptoms';
import type { Rule, RuleContext } from './rule';

const FAILURE_LABEL = /^_*(test_?)?(fail(ed|ure)?|error|panic)(_?\d+)?$/i;

/** Room for printing something first. */
const LONGEST_FAREWELL = 24;

function endsThere(address: number, code: CodeMemory): boolean {
  const reached = new Set([address]);
  for (const at of reached) {
    const next = successorsOf(at, code);
    if (next.includes(at) || (next.length === 1 && reached.has(next[0]))) return true;
    if (next.length !== 1 || reached.size > LONGEST_FAREWELL) return false;
    reached.add(next[0]);
  }
  return false;
}

/** A user program that sees a wrong result says so by ending at a label such as `failure`. */
export function programs({ machine, map, raise }: RuleContext): Rule {
  const { hart, code } = machine;
  const labels = map.project.programs
    .flatMap(({ symbols }) => symbols.labels)
    .filter(({ name, address }) => FAILURE_LABEL.test(name) && endsThere(address | 0, code));
  for (const { address } of labels) code.setProbe(address, true);
  return {
    probed() {
      const label = labels.find(({ address }) => (address | 0) === hart.pc);
      const program = map.programAt(hart.pc);
      if (!label || !program) return;
      code.setProbe(hart.pc, false);
      if (hart.mode === Mode.User || !program.isOs)
        raise(
          'program-failed',
          hart.pc,
          symptom('program-failed', { who: program.isOs ? 'A program' : program.name, label: quoted(label.name) }),
          { kind: 'complaint' },
        );
    },
  };
}
