import { type ComponentChildren, render, type VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { type Params, parseAddress } from '../views/address.js';
import type { Standing } from '../views/runs.js';
import { ComparePage } from './compare.js';
import { RunProgress, report, useView } from './data.js';
import { DayPage } from './day.js';
import { IntervalPage } from './interval.js';
import { BillPage, InvoicesPage } from './invoices.js';
import { Link, type Page } from './links.js';
import { OverviewPage } from './overview.js';
import { RunsPage, State, Trouble } from './runs.js';
import { Empty, Heading, Loaded } from './ui.js';
import './frame.css';
import './controls.css';
import './tables.css';
import './figures.css';

type Route = ReturnType<typeof parseAddress>;

function currentRoute(): Route {
  const route = parseAddress(location.hash.replace(/^#\/?/, ''));
  if (route.name !== '') return route;
  return report ? { name: 'overview', params: { run: report.run } } : { name: 'runs', params: {} };
}

function Frame({
  route: { name, params },
  standing,
  children,
}: {
  route: Route;
  standing?: Standing;
  children: ComponentChildren;
}): VNode {
  const { run } = params;
  const date = [params.date, params.time, params.period]
    .map((text) => text?.slice(0, 10) ?? '')
    .find((text) => standing?.dates.includes(text));
  const tab = (page: Page, text: string, to: Params, ...also: Page[]): VNode => (
    <Link page={page} params={to} current={[page, ...also].some((one) => one === name)} class="optional">
      {text}
    </Link>
  );
  return (
    <>
      <header class="top">
        <span class="brand">lbmp{report && <span> report, settlement version {report.settlement}</span>}</span>
        <nav aria-label="Pages">
          {tab('runs', 'Runs', {})}
          {run && tab('overview', run, { run })}
          {standing && tab('day', 'Day', { run, date: date ?? standing.dates[0] }, 'interval')}
          {standing && tab('invoices', 'Invoices', { run }, 'bill')}
          {tab('compare', 'Compare', { a: run })}
        </nav>
        {standing && <State {...standing} />}
      </header>
      <main class="stack" tabIndex={-1}>
        {children}
      </main>
    </>
  );
}

function pageOfRun({ name, params }: Route, standing: Standing): VNode {
  const { run } = standing;
  if (name === 'day') return <DayPage standing={standing} params={params} />;
  if (name === 'interval') return <IntervalPage params={params} />;
  if (name === 'invoices') return <InvoicesPage run={run} />;
  if (name === 'bill') return <BillPage run={run} params={params} />;
  return <OverviewPage standing={standing} />;
}

function Run({ route }: { route: Route }): VNode {
  const view = useView('standing', { run: route.params.run }, ({ state }) => state !== 'completed');
  return (
    <Frame route={route} standing={view.data}>
      <Loaded view={view}>
        {(standing) => (
          <RunProgress.Provider value={JSON.stringify(standing)}>
            <Trouble {...standing} />
            {pageOfRun(route, standing)}
          </RunProgress.Provider>
        )}
      </Loaded>
    </Frame>
  );
}

function App(): VNode {
  const [route, setRoute] = useState(currentRoute);
  const { name, params } = route;
  useEffect(() => addEventListener('hashchange', () => setRoute(currentRoute())), []);
  // A new page is read from its top, by eye and by keyboard.
  const page = [name, params.run, params.period, params.charge].join();
  const shown = useRef(page);
  useEffect(() => {
    if (shown.current === page) return;
    shown.current = page;
    document.querySelector('main')?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [page]);

  if (['overview', 'day', 'interval', 'invoices', 'bill'].includes(name)) return <Run key={params.run} route={route} />;
  return (
    <Frame route={route}>
      {name === 'runs' && <RunsPage />}
      {name === 'compare' && <ComparePage params={params} />}
      {name !== 'runs' && name !== 'compare' && (
        <>
          <Heading title="No such page" />
          <Empty>
            <a href="#/">Go to the first page</a>
          </Empty>
        </>
      )}
    </Frame>
  );
}

render(<App />, document.getElementById('app') as HTMLElement);
