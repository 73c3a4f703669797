import { portName } from '../../base/board/course-board';
import { Cause, Interrupt } from '../../base/isa/causes';
import { addressOf } from '../flow/effects';
import type { Node } from '../flow/graph';
import { Did } from '../flow/state';
import type { Lint } from './lint';

/** A busy display drops what it is given. */
export const displayReady: Lint = (context) => {
  const { edition } = context.project.config;
  const ready = portName('display_ready', edition);
  const unchecked: Node[] = [];
  let everLooks = false;
  return {
    instruction(node, instruction, state, run) {
      const { format } = instruction.spec;
      if (format !== 'load' && format !== 'store') return;
      const address = addressOf(instruction, state);
      const port = run.effects.portAt(address);
      // Handlers load many words through pointers, and only a register that boot code left may point at a device.
      if (format === 'load')
        everLooks ||=
          port === 'display_ready' || (run.effects.mayBeDevice(address) && address.base?.kind === 'initial');
      if (format === 'load' || port !== 'display_data' || state.unsure) return;
      // Where the request is a level, the interrupt itself says that the terminal is ready.
      if (
        run.options.cause === Cause.External &&
        !(edition.latchedInterrupts & Interrupt.External) &&
        !state.somePath(Did.StoreToDisplay)
      )
        return;
      if (state.somePath(Did.StoreToDisplay)) {
        context.report(
          'display-not-ready',
          node,
          `This store can follow another one with no look at ${ready} in between, and a busy display drops the character. Wait until bit 0 of ${ready} is 1.`,
        );
      } else if (!state.somePath(Did.LookAtDisplay)) {
        // A handler may wait after each character instead, so it is judged by whether it ever looks.
        if (run.options.cause === undefined) report(node);
        else unchecked.push(node);
      }
    },
    finish() {
      if (!everLooks) unchecked.forEach(report);
    },
  };

  function report(node: Node): void {
    context.report(
      'display-not-ready',
      node,
      `Nothing looks at ${ready} before this store, and a busy display drops the character. Wait until bit 0 of ${ready} is 1.`,
    );
  }
};
