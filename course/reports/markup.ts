import { sha256InBase64 } from '#host/digests';

/** Text that is known to be HTML. Only `markup` makes it, so anything else is escaped on its way into a page. */
export class Markup {
  constructor(readonly text: string) {}
}

type Content = string | number | Markup | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === 'object') return content.map(render).join('');
  // Marks that turn the direction of writing could make a name or a line read as another.
  return content === false || content === undefined
    ? ''
    : String(content)
        .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
        .replace(/[^\P{Cc}\t\n]|[\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');
}

export function markup(parts: TemplateStringsArray, ...contents: readonly Content[]): Markup {
  return new Markup(parts.map((part, index) => part + render(contents[index])).join(''));
}

/** Tells a page of ours from a file that must not be overwritten. */
export const GENERATOR = '<meta name="generator" content="RV Lab">';

const STYLE = `
:root { color-scheme: light dark; --line: #8884; --faint: #8881; --warn: #e0a00030; --bad: #e0404030; --good: #30a05030; --way: #3794ff30; }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 76rem; margin: 0 auto; padding: 1rem 1.5rem 3rem; }
h1, h2, li, p, td:first-child, td:last-child { overflow-wrap: anywhere; }
h2 { margin-top: 2rem; }
h2 small { font-weight: normal; margin-left: .5rem; }
h3 { font-size: 1rem; margin: 0; }
table { border-collapse: collapse; }
thead, tbody, .causes tr { border-bottom: 1px solid var(--line); }
th { font-size: .9em; }
th, td { padding: .3rem .45rem; text-align: left; vertical-align: top; }
td:first-child { min-width: 9rem; }
td.note { padding: 0 .45rem .4rem 1.5rem; font-size: .87em; }
.scroll table { width: 100%; }
p button { font: inherit; padding: .2rem .8rem; border: 1px solid var(--vscode-contrastBorder, transparent); cursor: pointer; color: var(--vscode-button-foreground); background: var(--vscode-button-background); }
.number { text-align: right; white-space: nowrap; }
td.number:first-child { min-width: 0; }
.scroll { overflow-x: auto; }
th button { all: unset; cursor: pointer; }
th button:focus-visible { outline: 2px solid; }
th small { display: block; font-weight: normal; }
th[aria-sort=ascending] button::after { content: ' ▲'; }
th[aria-sort=descending] button::after { content: ' ▼'; }
.status, .basis { padding: .05rem .5rem; border-radius: .6rem; white-space: nowrap; }
.review { background: var(--warn); }
.unreadable, .cause { background: var(--bad); }
.path { background: var(--way); }
.symptom { background: var(--line); }
.basis { font-weight: normal; font-size: .9em; }
pre .taken, pre .path { box-shadow: inset 3px 0 #3794ff; }
.graded { background: var(--good); }
p.review, p.unreadable { padding: .4rem .8rem; }
article { border-left: 3px solid #e04040; padding-left: 1rem; margin: 1rem 0; }
pre:not(:has(span)) { padding: .5rem .6rem; }
pre { background: var(--faint); padding: .5rem 0; overflow-x: auto; tab-size: 4; }
pre span { display: block; padding: 0 .6rem; min-width: max-content; }
pre i { display: inline-block; width: 3em; opacity: .6; font-style: normal; user-select: none; }
.faint { opacity: .75; }
`;

/** Sorts by a column, and in the editor passes on what is clicked. */
const SCRIPT = `
const editor = globalThis.acquireVsCodeApi?.();
document.addEventListener('click', (event) => {
  const asked = event.target.closest('[data-action]');
  if (asked && editor) {
    event.preventDefault();
    event.stopPropagation();
    return editor.postMessage({ ...asked.dataset });
  }
  const head = event.target.closest('th button')?.closest('th');
  if (!head) return;
  const sign = head.ariaSort === 'ascending' ? -1 : 1;
  for (const other of head.parentElement.cells) other.ariaSort = null;
  head.ariaSort = sign > 0 ? 'ascending' : 'descending';
  const table = head.closest('table');
  const cellOf = (body) => body.rows[0].cells[head.cellIndex];
  const compare = (a, b) =>
    'value' in a.dataset ? a.dataset.value - b.dataset.value : a.textContent.localeCompare(b.textContent, 'en', { numeric: true });
  table.append(...[...table.tBodies].sort((a, b) => sign * compare(cellOf(a), cellOf(b))));
}, true);
`;

const hashOf = (text: string): string => `'sha256-${sha256InBase64(text)}'`;

/** A whole page. It loads nothing, and may run only its own script. */
export function page(title: string, body: Markup): string {
  return `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
${GENERATOR}
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src ${hashOf(STYLE)}; script-src ${hashOf(SCRIPT)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${render(title)}</title>
<style>${STYLE}</style>
</head>
<body>
${body.text}
<script>${SCRIPT}</script>
</body>
</html>
`;
}
