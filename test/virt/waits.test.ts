import { describe, expect, it } from 'vitest';
import { machineFor } from '../../emulator/machine/machines';
import { disk } from '../../host/disk';
import { imageOf } from '../../toolchain/project/image';
import { loadProject } from '../../toolchain/project/load-project';
import { lacks } from '../support/tools';
import { buildKernel, GCC } from '../support/virt';
import { runLikeSteps } from '../support/waits';

describe.skipIf(lacks(GCC, 'clang'))('the waits of a C kernel', () => {
  const imageFor = (compiler, level, ticks, wrap) =>
    imageOf(
      loadProject(buildKernel('delays', { compiler, flags: [level, `-DTICKS=${ticks}`, `-DWRAP=${wrap}`] }), disk),
    );

  it.each([
    ['gcc', '-O0', 1],
    ['gcc', '-O2', 2],
    ['clang', '-O0', 2],
    ['clang', '-O2', 4],
  ])('are skipped, and end as after single steps (%s %s)', (compiler, level, wrap) => {
    const short = runLikeSteps(imageFor(compiler, level, 300, wrap), [50_001, 123_456, 1e6]);
    expect([short.board.exitCode, short.waits.cyclesSkipped > 50_000]).toEqual([0, true]);
    const long = machineFor(imageFor(compiler, level, 1_000_000, wrap));
    while (long.hart.cycle - long.waits.cyclesSkipped < 2e6 && long.run(long.hart.cycle + 2e7) === 'cycle-limit');
    expect([long.board.exitCode, Math.round(long.hart.cycle / 1e7)]).toEqual([0, 70]);
  });
});
