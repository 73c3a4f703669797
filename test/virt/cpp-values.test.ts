import { describe, expect, it } from 'vitest';
import { lacks } from '../support/tools';
import { buildKernel, debugKernel, GCC, GDB } from '../support/virt';
import { bothViews } from './compare-with-gdb';

const CPP = ['-std=c++17', '-fno-rtti', '-fno-exceptions'];

async function stoppedInLook(name, compiler, flags) {
  const session = await debugKernel(buildKernel(name, { compiler, flags }), ['look']);
  await session.stop();
  return session;
}

/** Selects the caller of `look`, or a frame further out, and gives its name. */
async function select(session, index = 1) {
  const { id, name } = (await session.frames())[index];
  session.frameId = id;
  return name;
}

async function expectValues(session, expected) {
  const shown = {};
  for (const text of Object.keys(expected))
    shown[text] = await session.value(text, 'hover').catch(({ message }) => message);
  expect(shown).toEqual(expected);
}

describe.skipIf(lacks(GCC, 'clang'))('constants in optimised code', () => {
  it.each([
    ['clang', '-O1', '-gdwarf-5'],
    ['gcc', '-Os', '-gdwarf-4'],
  ])('keep all of their bits with %s %s %s', async (compiler, ...flags) => {
    const session = await stoppedInLook('constants', compiler, flags);
    await select(session);
    expect(await session.variables('Locals')).toEqual({
      error: '-7',
      mask: '4294967280',
      cause: '2147483655',
      byte: expect.stringMatching(/^200 /),
      key: '18364758544493064721',
      least: '-9141386507638288913',
      half: '0.5',
      changing: '2147483648',
      ones: '18446744073709551615',
    });
    await session.go('continue');
    await select(session);
    await expectValues(session, {
      changing: '1311768467463790321',
      'head.length': '2147483647',
      'head.flags': '-200',
      'head.stamp': '2223857479997207057',
      top: 'HIGH',
      exact: '16777216',
      wave: expect.stringMatching(/^<a complex.* cannot be shown>$/),
    });
  });

  it('are computed with 64 bits where the compiler says so', async () => {
    const source = `volatile int given = 5;
      __attribute__((noinline)) void look(void) { asm volatile("nop" : : : "memory"); }
      __attribute__((noinline)) int widen(int n) {
        long long negative = -n, shifted = (long long)n << 40;
        unsigned long long unsign = (unsigned)-n;
        look();
        return n;
      }
      int main(void) { return widen(given); }`;
    const session = await stoppedInLook(source, 'gcc', ['-O2', '-g']);
    await select(session);
    await expectValues(session, { negative: '-5', shifted: '5497558138880', unsign: '4294967291' });
  });
});

describe.skipIf(lacks(GCC, 'clang'))('C++ in the debugger', () => {
  it.each([
    ['gcc', '-gdwarf-4'],
    ['gcc', '-gdwarf-5'],
    ['clang', '-gdwarf-5'],
  ])('finds names and members as %s %s does', async (compiler, dwarf) => {
    const session = await stoppedInLook('classes.cpp', compiler, ['-O0', dwarf, ...CPP]);
    expect(await select(session)).toBe('os::Task::run');
    expect(await session.variables('Locals')).toEqual({ this: expect.stringMatching(/ <task>$/), r: '11', q: '12' });
    expect(await session.variables('Locals', 'this')).toEqual({
      next: '0x0',
      id: '7',
      kind: 'os::Node::Leaf',
      prio: '2',
      state: 'os::State::Run',
      wide: 'os::Wide::Top',
      clock: '3',
      count: '5',
      MAX: '8',
    });
    expect(await session.variables('Globals')).toMatchObject({ ticks: '1', 'os::ticks': '3', 'other::ticks': '99' });
    const { variables } = await session.ask('variables', { variablesReference: await session.reference('Globals') });
    expect(variables.find(({ name }) => name === 'ticks').evaluateName).toBe('::ticks');
    await expectValues(session, {
      id: '7',
      '::id': '1000',
      'Node::id': '7',
      ticks: '3',
      '::ticks': '1',
      'other::ticks': '99',
      'task.count + Task::MAX': '13',
      'r + 1': '12',
      'sizeof clock + (&clock == &ticks)': '5',
      'state == State::Run && kind == Leaf': '1',
      '(unsigned long long)wide': '18364758544493064721',
      'sizeof(Node) * 100 + sizeof(other::Node)': '1201',
      spare: expect.stringContaining("Did you mean 'other::spare'?"),
      field: '<a pointer to a member cannot be shown>',
      both: '{Ready::key = 1, Timed::key = 2, own = 0}',
      'both.key': expect.stringContaining("has several members 'key'"),
    });
    expect(await session.set(['Locals'], 'r', '13')).toBe('13');

    await session.go('continue');
    expect(await select(session)).toBe('Uart::poll');
    expect(await session.variables('Locals', 'this')).toEqual({
      irq: '10',
      'Input::level': '20',
      'Input::in': '21',
      'Output::level': '30',
      out: '31',
      in: '41',
    });
    await expectValues(session, {
      'output->irq': '10',
      '((Output *)this)->level': '30',
      '((Uart *)output)->in': '41',
      'output == this': '1',
      '(Uart *)(Device *)this': expect.stringContaining('cannot tell where'),
    });

    await session.go('continue');
    expect(await select(session)).toMatch(/^Box<short( int)?, 2>::sum$/);
    await expectValues(session, {
      start: '5',
      total: '6',
      items: '{-3, 4}',
      made: '2',
      'Box<short, 2>::made': '2',
      '((Box<short,2> *)this)->items[0]': '-3',
    });

    await session.go('continue');
    await select(session);
    await expectValues(session, { v: '13', result: '140', more: '98' });
    await select(session, 2);
    await expectValues(session, { spare: '98', ticks: expect.stringContaining("'::ticks' or 'other::ticks'") });
  });

  it.skipIf(lacks(GDB))('sees the frames and objects that GDB sees in optimised code', async () => {
    const elf = buildKernel('classes.cpp', { flags: ['-Os', '-g', ...CPP] });
    const session = await debugKernel(elf, ['look']);
    await session.stop();
    await session.go('continue');
    const { ours, theirs } = await bothViews(session, elf, ['break *look', 'continue', 'continue']);
    // GDB finds no lines and no parameter in `look` itself.
    expect(ours.slice(2)).toEqual(theirs.slice(2));
    expect(ours).toContain('uart.Output::level = 30');
  });

  it('shows no other variable in place of one that is optimised out', async () => {
    const source = `int limit = 1, id = 2;
      volatile int sink;
      extern "C" __attribute__((noinline)) void look() { asm volatile("nop" : : : "memory"); }
      namespace os {
        static int limit;
        struct Task { int id; __attribute__((noinline)) static void run() { limit = sink; look(); sink = 1; } };
      }
      extern "C" int main() { os::Task task = {sink}; task.run(); return task.id; }`;
    const session = await stoppedInLook(source, 'gcc', ['-O1', '-g', ...CPP]);
    await select(session);
    await expectValues(session, { limit: '<optimised out>', id: '<needs an object>', '::limit': '1' });
  });
});
