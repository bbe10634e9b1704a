import { readFileSync } from 'node:fs';

/** The page's script or styles, as the build bundled them. */
export function asset(name: 'main.js' | 'main.css'): string {
  return readFileSync(new URL(`./page/${name}`, import.meta.url), 'utf8');
}

/** The document around the page. `head` and `body` are markup. */
export function documentOf(head: string, body: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
${head}
</head>
<body>
<noscript>This page draws its charts and tables with JavaScript. Open it in a web browser.</noscript>
<div id="app"></div>
${body}
</body>
</html>
`;
}
