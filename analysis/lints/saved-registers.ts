import { isInterrupt } from '../../base/isa/causes';
import { Op } from '../../base/isa/instructions';
import { Register, registerName, REGISTERS } from '../../base/isa/registers';
import type { Run } from '../flow/explore';
import type { Node } from '../flow/graph';
import { fitOf } from '../flow/rows';
import { Did } from '../flow/state';
import { alternativesOf, initialOf, Location, type Value } from '../flow/values';
import type { Lint } from './lint';
import { Restores } from './restores';
import { lateSaveOf, SaveFixes } from './save-fixes';

const MANY_LOSSES = 12;

/** A handler has to save a register before it uses it, and restore it from the same place. */
export const savedRegisters: Lint = (context) => {
  const fixes = new SaveFixes(context);
  /** By address, as first seen. */
  const losses = new Map<number, { overwrite: Node; register: number; run: Run; message: string }>();
  /** Each counts once for every way out of the handler that it reaches. */
  let lossCount = 0;
  /** As bits, the registers whose losses an earlier `mret` has brought up. */
  const noted = new Map<Run, number>();
  return {
    finish() {
      // A row of restores with no saves before it is one mistake.
      const isInRow = ({ instruction, address }: Node): boolean =>
        instruction?.spec.op === Op.Lw &&
        fitOf(address, context.graph) >= 2 &&
        losses.has(address - 4) &&
        lossCount >= MANY_LOSSES;
      for (const { overwrite, register, run, message } of losses.values())
        if (!isInRow(overwrite))
          context.report('unsaved-register', overwrite, message, {
            fix: fixes.fixFor(register, overwrite, run.options.entry),
          });
    },
    instruction(node, instruction, state, run) {
      const { spec } = instruction;
      fixes.note(node, instruction, state, run);
      // Code that is interrupted in machine mode is the kernel's own, and may not care.
      if (spec.op !== Op.Mret || !context.isLiveTrap(run) || !context.flow.startsUserMode || state.unsure) return;
      const byInterrupt = isInterrupt(run.options.cause ?? 0);
      const mepc = state.values[Location.Mepc];
      // Whatever is made of the program's own values is meant to go back to it, however wrongly.
      const isOwn = (value: Value): boolean => {
        const location = initialOf(value);
        return location === undefined
          ? !value.base && context.graph.at(value.origin)?.instruction?.spec.op === Op.Jal
          : location === Location.Mepc || location === Register.Ra;
      };
      const isSameProcess = alternativesOf(mepc).every(isOwn);
      // A system call that ends its caller need not save anything.
      if (!isSameProcess && !(byInterrupt ? mepc.base : !state.somePath(0, Did.KeepCaller))) return;
      const results = byInterrupt ? 0 : context.project.config.edition.resultRegisters;
      const [lost, known] = [state.lost & ~results, noted.get(run) ?? 0];
      noted.set(run, known | lost);
      const isNews = (lost & (lossCount < MANY_LOSSES ? -1 : ~known)) !== 0;
      for (const [address, register] of isNews ? run.effects.losses : []) {
        if (!(lost & (1 << register))) continue;
        const overwrite = context.graph.at(address) ?? node;
        lossCount++;
        if (losses.has(overwrite.address)) continue;
        const name = registerName(register);
        const late = lateSaveOf(register, overwrite, context.graph);
        const advice = late
          ? `It is stored only on line ${late.statement.line + 1}.`
          : 'Store it first, and load it again before mret.';
        losses.set(overwrite.address, {
          overwrite,
          register,
          run,
          message: `This overwrites ${name} before the handler has saved it, so the interrupted program loses its value. ${advice}`,
        });
      }
      const registers = REGISTERS.map(({ number }) => number).filter(
        (number) => number !== 0 && !((results | state.lost) & (1 << number)),
      );
      const check = new Restores(context, node, state);
      if (isSameProcess) check.checkSame(registers, run.effects);
      else if (mepc.base?.kind === 'loaded') check.checkSwitched(registers);
      check.report();
    },
  };
};
