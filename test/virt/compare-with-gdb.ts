import { inGdb } from '../support/virt';

/** Each row below a reference that has a value of its own, as far as `depth` goes. */
async function leavesOf(session, variablesReference, depth) {
  const leaves = [];
  for (const row of (await session.ask('variables', { variablesReference })).variables.slice(0, 40)) {
    if (row.evaluateName && !/^(\{|"|<no memory)/.test(row.value)) leaves.push([row.evaluateName, row.value]);
    if (row.variablesReference && depth > 0)
      leaves.push(...(await leavesOf(session, row.variablesReference, depth - 1)));
  }
  return leaves;
}

function essenceOf(text) {
  if (/optimi[sz]ed out|synthetic pointer/.test(text)) return 'optimised out';
  return text
    .replace(/^\(.*?\) (?=@?0x)/, '')
    .replace(/^@0x\w+: /, '')
    .split(' ')[0];
}

/** The frames at the present stop, with their variables and those of `expressions`: as we see them, and as GDB does after `commands`. */
export async function bothViews(session, elf, commands, { scopes = ['Locals'], expressions = [] } = {}) {
  const ours = [];
  const questions = [];
  const frames = (await session.frames()).filter(({ source }) => /\.c(pp)?$/.test(source?.name));
  for (const [index, { id, name, line }] of frames.entries()) {
    session.frameId = id;
    const leaves = [];
    for (const scope of index === 0 ? scopes : ['Locals'])
      leaves.push(...(await leavesOf(session, await session.reference(scope), 2)));
    for (const expression of index === 0 ? expressions : []) leaves.push([expression, await session.value(expression)]);
    ours.push(
      `${name.replace(' (inlined)', '')}:${line}`,
      ...leaves.map(([expression, value]) => `${expression} = ${essenceOf(value)}`),
    );
    questions.push([`frame ${index}`], ...leaves.map(([expression]) => [`output ${expression}`, expression]));
  }
  const printed = inGdb(elf, [...commands, ...questions.flatMap(([command]) => ['echo \\n@@', command]), 'echo \\n@@']);
  const theirs = printed
    .split('\n@@')
    .slice(1, -1)
    .map((answer, index) => {
      const [, expression] = questions[index];
      return expression
        ? `${expression} = ${essenceOf(answer.trim())}`
        : /#\d+ +(?:0x\w+ in )?(.+?) \([^]*? at \S+:(\d+)/.exec(answer)?.slice(1).join(':');
    });
  return { ours, theirs };
}
