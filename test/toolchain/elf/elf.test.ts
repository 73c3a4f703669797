import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeText } from '../../../base/text/decode-text';
import { isError } from '../../../base/text/problems';
import { courseMachine } from '../../../emulator/machine/course-machine';
import { disk } from '../../../host/disk';
import { imageOf } from '../../../toolchain/project/image';
import { loadProject, loadStandalone } from '../../../toolchain/project/load-project';
import { SourceMap } from '../../../toolchain/project/source-map';
import { rvlab } from '../../support/cli';
import { DebugSession } from '../../support/debug-session';
import { folderWith, lineOf, writeFiles, ONLY_STANDING } from '../../support/files';
import { kernelText } from '../../support/kernels';
import { gnuLink, lacks } from '../../support/tools';

const GCC = 'riscv64-unknown-elf-gcc';
const RV32 = ['-march=rv32im_zicsr', '-mabi=ilp32'];
const C = readFileSync(join(import.meta.dirname, 'kernel/kernel.c'), 'utf8');
const at = (fragment) => `kernel.c:${lineOf(C, fragment)}`;

/** Builds in a subfolder, with relative paths, so that the line table needs the compilation folder. */
function build(...flags) {
  const folder = folderWith({ 'build/.keep': '' });
  cpSync(join(import.meta.dirname, 'kernel'), join(folder, 'src'), { recursive: true });
  const link = [
    '-nostdlib',
    '-static',
    '-ffreestanding',
    '-mcmodel=medany',
    '-Wl,-Ttext=0x80000000,--no-relax',
    '-DSTATUS=0',
    ...flags,
  ];
  execFileSync(GCC, [...link, 'src/start.S', 'src/kernel.c', '-o', 'build/kernel.elf'], { cwd: folder, stdio: 'pipe' });
  return { folder, elf: join(folder, 'build/kernel.elf') };
}

describe.skipIf(lacks(GCC))('a C kernel', () => {
  describe.each([
    ['-O0', '-gdwarf-4'],
    ['-O0', '-gdwarf-5'],
    ['-O2', '-gdwarf-4'],
    ['-O2', '-gdwarf-5'],
  ])('built with %s %s', (...flags) => {
    it('runs to its exit', () => {
      const { status, stdout, stderr } = rvlab(['run', build(...RV32, ...flags).elf, '--json']);
      expect([status, stderr, JSON.parse(stdout)]).toMatchObject([
        0,
        '',
        { reason: 'exit', exitCode: 0, display: 'sum 28', csrs: { mcause: 0x80000007 } },
      ]);
    });

    it('has the lines that objdump reads', () => {
      const { elf } = build(...RV32, ...flags);
      const listing = execFileSync('riscv64-unknown-elf-objdump', ['--dwarf=decodedline', elf], { encoding: 'utf8' });
      const theirs = [...listing.matchAll(/^\S*?(\w+\.[cS]) +(\d+) +(0x\w+).* x$/gm)].map(
        ([, file, line, address]) => `${address} ${file}:${line}`,
      );
      const ours = loadProject(elf, disk)
        .programs[0].lines()
        .filter(({ path }) => path && disk.isFile(path));
      expect(theirs.length).toBeGreaterThan(30);
      expect(
        ours
          .map(({ address, path, line }) => `0x${address.toString(16)} ${path.split(/[\\/]/).at(-1)}:${line + 1}`)
          .sort(),
      ).toEqual(theirs.sort());
    });

    it('stops and steps in C and in assembly', async () => {
      const { folder, elf } = build(...RV32, ...flags);
      const session = Object.assign(new DebugSession(), { folder });
      await session.begin({ program: elf }, () =>
        session.breakAt('src/kernel.c', lineOf(C, 'print_number(sum)'), lineOf(C, 'ticks++')),
      );
      expect(await session.stop()).toBe(`breakpoint ${at('print_number(sum)')}`);
      expect(await session.transcript('next', 'continue')).toEqual([
        `next -> step ${at('DEVICE(0x08) = 0')}`,
        `continue -> breakpoint ${at('ticks++')}`,
      ]);
      expect((await session.frames()).map(({ name }) => name.split(' ')[0])).toEqual([
        'on_timer',
        'trap_entry',
        'trap:',
        'main',
        '_start',
      ]);
      expect([await session.value('[primes+16],d'), await session.go('stepOut')]).toEqual([
        '11',
        expect.stringMatching(/^step start\.S:/),
      ]);
    });
  });

  it('with a non-zero code gives exit status 3', () => {
    const { status, stdout } = rvlab(['run', build(...RV32, '-USTATUS', '-DSTATUS=5').elf, '--json']);
    expect([status, JSON.parse(stdout)]).toMatchObject([3, { reason: 'exit', exitCode: 5 }]);
  });

  it('finds its sources after the project has moved', () => {
    const { folder } = build(...RV32, '-g', '-fdebug-prefix-map=src=/elsewhere/src');
    const map = new SourceMap(loadProject(join(folder, 'build/kernel.elf'), disk));
    expect(map.locate(map.resolve('main', 0)).path).toBe(join(folder, 'src/kernel.c'));
  });

  it.each([
    [['-march=rv64im_zicsr', '-mabi=lp64'], '64-bit'],
    [['-march=rv32imc_zicsr', '-mabi=ilp32'], 'compressed'],
    [['-march=rv32imf_zicsr', '-mabi=ilp32f'], 'floating-point'],
    [['-march=rv32imf_zicsr', '-mabi=ilp32'], 'floating-point'],
    [[...RV32, '-r'], 'not been linked'],
  ])('built with %j is refused, with the flags to use', (flags, phrase) => {
    const { status, stderr } = rvlab(['run', build(...flags).elf, '--board', 'course']);
    expect([status, stderr]).toEqual([
      2,
      expect.stringMatching(new RegExp(`${phrase}.*-march=rv32im_zicsr -mabi=ilp32`)),
    ]);
  });

  it("may be a config's user program", () => {
    const folder = folderWith({ 'os.s': kernelText('systemcalls') });
    gnuLink(folder, 'la a0, text\nli a7, 4\necall\n1: j 1b\n.data\ntext: .asciz "from ELF"', 0x4000000);
    writeFiles(folder, {
      'config.json': { os_program_file: 'os.s', user_programs: [{ name: 'user_systemcalls', file: 'gnu.elf' }] },
    });
    expect(rvlab(['run', 'config.json'], { cwd: folder })).toEqual({
      status: 0,
      stdout: 'from ELF',
      stderr: expect.stringMatching(ONLY_STANDING),
    });
  });

  it.each(['-gdwarf-4', '-gdwarf-5', '-gz'])(
    'with %s, damaged anywhere, loads or is refused, and never throws',
    { tags: 'long' },
    (flag) => {
      const original = readFileSync(build(...RV32, '-g', flag).elf);
      // The padding between the headers and the code would take most of the hits.
      const offset = fc.noBias(
        fc.oneof(fc.integer({ min: 4, max: 200 }), fc.integer({ min: 0x1000, max: original.length - 1 })),
      );
      fc.assert(
        fc.property(
          fc.array(fc.tuple(offset, fc.constantFrom(0, 1, 0x7f, 0x80, 0xff)), { minLength: 1, maxLength: 8 }),
          fc.option(offset, { freq: 2 }),
          (changes, length) => {
            const bytes = Uint8Array.from(original.subarray(0, length ?? undefined));
            for (const [index, byte] of changes) bytes[index] = byte;
            const project = loadStandalone(decodeText('/a.elf', bytes), { isFile: () => false });
            expect(project.programs.length > 0 || project.problems.some(isError)).toBe(true);
            if (project.problems.some(isError)) return;
            new SourceMap(project).lineStarts();
            courseMachine(imageOf(project)).run(500);
          },
        ),
        { numRuns: 400 },
      );
    },
  );
});
