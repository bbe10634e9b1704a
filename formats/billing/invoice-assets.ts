// An invoice is one file that works offline, so its style and script travel inside it.

export const INVOICE_STYLE = `
body { font: 14px/1.4 system-ui, sans-serif; color: #1b1f24; max-width: 72rem; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.5rem; margin-bottom: 0; overflow-wrap: anywhere }
.due { font-size: 1.2rem; font-weight: 600 }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .5rem; text-align: left; vertical-align: top; border-bottom: 1px solid #e2e5e9 }
thead th { border-bottom: 2px solid }
tr > :nth-last-child(-n+3):nth-child(n+3), tr > td:last-child, .detail > td + td { text-align: right; white-space: nowrap }
thead th { white-space: normal !important; vertical-align: bottom }
thead th:first-child { width: 40% }
[data-line] > td:first-child { padding-left: calc(.5rem + 1.1em); text-indent: -1.1em }
tr { break-inside: avoid }
.group > * { background: #f1f3f5; font-weight: 600; break-after: avoid }
.total > * { border-top: 2px solid; font-weight: 700 }
.detail { color: #454d56; font-size: 13px }
button { font: inherit; color: inherit; border: 0; background: none; padding: 0; cursor: pointer; text-align: left }
[data-line] button { margin-left: -1.1em; padding-left: 1.1em; text-indent: -1.1em; display: block }
button::before, .plain::before { content: ''; display: inline-block; width: 1.1em; text-indent: 0 }
button::before { content: '▸' }
button[aria-expanded=true]::before { content: '▾' }
small { color: #59626c; font-size: 12px; margin-left: 1.3em }
[data-line] small { display: block; margin: 0; text-indent: 0 }
ul { color: #454d56; padding-left: 1.2rem }
@media print { body { margin: 0; padding: 0; font-size: 9pt } .detail, small { font-size: 8pt } th, td { padding: .15rem .35rem } .screen { display: none } button::before { content: '' } }
`;

/** Opens a line to its days, a day to its hours, and an hour to its intervals. */
export const INVOICE_SCRIPT = `
let days;
const figure = (value, least, most) =>
  value === null ? '' : value.toLocaleString('en-US', { minimumFractionDigits: least, maximumFractionDigits: most }).replace('-', '−');

function opens(row, button, detailsOf, names, depth) {
  button.setAttribute('aria-expanded', 'false');
  button.onclick = () => {
    const open = button.getAttribute('aria-expanded') === 'true';
    button.setAttribute('aria-expanded', String(!open));
    while (row.nextElementSibling?.dataset.depth >= depth) row.nextElementSibling.remove();
    if (open) return;
    const rows = detailsOf().map((detail) => rowOf(detail, names, depth));
    row.after(...rows);
    if (rows.length === 1) rows[0].querySelector('button')?.click();
  };
}

function rowOf([label, quantity, rate, amount, more = []], names, depth) {
  const row = Object.assign(document.createElement('tr'), { className: 'detail' });
  row.dataset.depth = depth;
  const first = Object.assign(row.insertCell(), { colSpan: 3 });
  first.style.paddingLeft = 0.5 + 1.2 * depth + 'rem';
  const nested = Array.isArray(more[0]);
  const name = first.appendChild(document.createElement(nested ? 'button' : 'span'));
  Object.assign(name, { textContent: label, className: nested ? '' : 'plain' });
  if (nested) opens(row, name, () => more, names, depth + 1);
  else first.appendChild(document.createElement('small')).textContent = more.map((value, k) => names[k] + ' ' + figure(value, 0, 4)).join(' · ');
  for (const text of [figure(quantity || null, 3, 4), figure(rate, 4, 4), figure(amount, 2, 4)]) row.insertCell().textContent = text;
  return row;
}

for (const button of document.querySelectorAll('[data-line] button')) {
  const row = button.closest('tr');
  const detailsOf = () => {
    days ??= [...document.querySelectorAll('script[type="application/json"]')].map((day) => JSON.parse(day.textContent));
    return days.map((day) => day[row.dataset.line]).filter(Boolean);
  };
  opens(row, button, detailsOf, row.dataset.inputs.split('|'), 1);
}
`;
