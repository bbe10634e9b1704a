import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { openRecord } from '../../infra/store/open.js';
import { launchBrowser, openTab, skipsBrowser, startConsole } from '../support/browser.js';
import { at, DATE } from '../support/cases.js';
import { Workspace } from '../support/cli.js';
import { CUSTOMER, FUEL, PEAKER, writeSpikeCase } from './spike-case.js';

const card = (page, name) => page.getByRole('region', { name, exact: true });
const click = (within, name) => within.getByRole('link', { name }).first().click();
const sees = (within, text) => within.getByText(text).first().waitFor({ state: 'attached' });

async function cellsOf(within, text) {
  const row = within.getByRole('row').filter({ hasText: text }).first();
  await row.waitFor();
  return (await row.locator('th, td').allInnerTexts()).map((cell) => cell.trim()).filter(Boolean);
}

async function expectTheSpikeExplained(page) {
  const why = card(page, 'Why this price');
  await sees(why, 'The real-time LBMP at zone J is $900.00/MWh, against $20.00 day-ahead.');
  expect(await why.locator('td.figure').allInnerTexts()).toEqual(['20.00', '0.00', '880.00', '900.00']);
  await sees(why, 'shift factor -1.000000 × shadow price $880.00');
  await sees(why, `${PEAKER} is marginal at 50 MW`);
  await sees(why, 'Branch South is out from 17:30 (forced).');
}

describe.skipIf(skipsBrowser)('the console in a browser', () => {
  let workspace, browser, served;
  const open = (address = '') => openTab(browser, `${served.url}#/${address}`);
  const run = (id, ...args) => workspace.json('run', 'case', '--batch', '--id', id, ...args);
  const SPIKE = `interval?run=spike&time=${DATE}T17:35-04:00`;

  beforeAll(async () => {
    workspace = new Workspace({ TEMPORAL_ADDRESS: undefined });
    await writeSpikeCase(workspace.path('case'));
    [browser, served] = await Promise.all([launchBrowser(), startConsole(workspace, '--temporal-ui')]);
  });
  afterAll(() => Promise.all([browser?.close(), served?.stop()]));

  it('shows a run as it appears and goes on, without a reload', async () => {
    const page = await open();
    await sees(page, 'No runs yet');
    const running = run('spike');
    await click(page, 'spike');
    await sees(page.getByRole('banner'), 'running');
    await running;
    await sees(page.getByRole('banner'), 'completed');
    await sees(page, '$900.00');
  });

  it("goes from the run list to a price spike's cause in two clicks", async () => {
    const page = await open();
    await click(page, 'spike');
    await click(page, 'J, 17:35: why?');
    await expectTheSpikeExplained(page);
    expect(await cellsOf(card(page, 'Passes side by side'), 'North')).toEqual(['North', '880.00', '880.00', '880.00']);
    await card(page, 'Network').locator('line.binding').waitFor({ state: 'attached' });
    await card(page, 'Network').locator('line.out').waitFor({ state: 'attached' });

    await click(card(page, 'Units'), PEAKER);
    await sees(card(page, 'Why this schedule'), 'has a base point of 50 MW. It is marginal');
    expect(await page.locator('main img').count()).toBe(0);
    await page.goBack();
    await page.reload();
    await expectTheSpikeExplained(page);
  });

  it('does the same by keyboard alone', async () => {
    const page = await open();
    for (const text of ['spike', 'J, 17:35: why?']) {
      await sees(page.getByRole('main'), text);
      const focused = () => page.evaluate(() => document.activeElement.textContent);
      for (let presses = 0; presses < 20 && (await focused()) !== text; presses++) await page.keyboard.press('Tab');
      await page.keyboard.press('Enter');
    }
    await expectTheSpikeExplained(page);
  });

  it('draws the day, and opens an interval from its chart, its timeline or its slider', async () => {
    const page = await open(`day?run=spike&date=${DATE}`);
    // Two intervals at $900 and 286 at $20.
    expect(await cellsOf(card(page, 'Prices by zone'), 'J')).toEqual(['J', '20.00', '26.11', '900.00', '17:35']);
    await sees(card(page, 'Reserves and regulation'), 'Required');
    await sees(card(page, 'Interface flows'), 'Limit');
    await card(page, 'Generation by fuel').locator('.chart').hover();
    await sees(page.locator('.tip'), '188 MW');
    await sees(card(page, 'Generation by fuel'), FUEL);

    const track = await page.locator('.track').first().boundingBox();
    await card(page, 'Prices by zone').locator('.chart').scrollIntoViewIfNeeded();
    const chart = await card(page, 'Prices by zone').locator('.chart').boundingBox();
    await page.mouse.click(track.x + (track.width * 17.625) / 24, chart.y + 100);
    await expectTheSpikeExplained(page);
    await page.goBack();
    await click(page, 'Congestion from 17:35, for 2 intervals');
    await expectTheSpikeExplained(page);
    await page.goBack();
    await page.getByRole('slider').press('ArrowRight');
    await click(page, 'Open 17:40');
    await sees(page, 'Real-time interval 17:40 to 17:45');
  });

  it('goes from an invoice to the interval behind a line', async () => {
    const page = await open('overview?run=spike');
    for (const name of ['Invoices', 'Utility J']) await click(page, name);
    // 1 MWh in each of twelve intervals: two at $900 and ten at $20.
    expect((await cellsOf(page, 'Withdrawals above schedule')).slice(1)).toEqual(['-12.000', '166.6667', '-2,000.00']);
    for (const name of ['Withdrawals above schedule', DATE, '17:00 to 18:00'])
      await click(page.getByRole('table'), name);
    expect((await cellsOf(page, '17:35 to 17:40')).at(-1)).toBe('-900.00');
    await click(page, '17:35 to 17:40');
    await expectTheSpikeExplained(page);
    for (const name of ['Invoices', CUSTOMER]) await click(page, name);
    await page.getByRole('heading', { name: CUSTOMER }).waitFor();
  });

  it("opens an interval's artifact, and its workflow in Temporal's own UI", async () => {
    const page = await open(SPIKE);
    const href = (name) =>
      page
        .getByRole('link', { name })
        .first()
        .evaluate((link) => link.href);
    const artifact = await (await fetch(await href('Posted interval'))).json();
    expect(artifact).toMatchObject({ start: at('17:35'), constraints: [{ facility: 'North', shadowPrice: 880 }] });
    const temporal = await page.context().newPage();
    await temporal.goto(await href('Open in Temporal'));
    await sees(temporal, `spike/${DATE}/hour/17:00-04:00`);
    await sees(temporal, 'Completed');
  });

  it('compares two runs', async () => {
    await run('capped', '--set', 'network.shortageCost=500');
    const page = await open('compare?a=spike');
    await sees(page, 'network.shortageCost is 4000 against 500');
    await sees(page, '2 of 288');
    await click(card(page, 'Real-time prices'), '17:35');
    await sees(page, 'The real-time LBMP at zone J is $520.00/MWh');
    await sees(page, 'North is 50 MW over its limit');
  });

  it('shows a failed attempt, and a run that waits for repair with its remedy', async () => {
    const record = await openRecord(workspace.path('.lbmp', 'store'), 'capped');
    const [first] = await record.journal.attempts(await record.journal.marks(DATE, { stage: 'rtd', at: at('9:00') }));
    const error = { type: 'SolverError', message: 'The solver crashed' };
    await record.journal.append({ ...first, output: undefined, error, startedAtMs: first.startedAtMs - 5 });
    await record.closeDay(DATE);
    await record.setState({ state: 'waiting', trouble: { type: 'StoreError', message: 'The disk is full' } });

    const page = await open();
    await sees(page, 'The disk is full');
    await sees(page, 'lbmp resume capped once the store is back');
    for (const name of ['capped', DATE, 'Retry from 09:00']) await click(page.getByRole('main'), name);
    await sees(card(page, 'Workflow history'), 'Failed, SolverError: The solver crashed');
  });

  it('says when it is loading, what is wrong with an address, and when its server has gone', async () => {
    const page = await open('day?run=spike&date=2030-01-01');
    await sees(page.getByRole('alert'), `is not a day of run spike, which covers ${DATE}`);
    await page.goto(`${served.url}#/${SPIKE}&location=Hydra`);
    await sees(page.getByRole('alert'), 'Did you mean "Hydro"?');

    const held = new Promise((resolve) => page.route('**/api/invoices*', resolve, { times: 1 }));
    await click(page, 'Invoices');
    await sees(page.getByRole('status'), 'Loading');
    await (await held).abort();
    await sees(page.getByRole('alert'), 'does not answer');
    await page.getByRole('button', { name: 'Try again' }).click();
    await sees(page, 'Utility J');
  });

  it('exports one file that tells the same story with no server', async () => {
    await workspace.json('export', 'spike', '--out', 'out', '--html');
    const page = await openTab(browser, pathToFileURL(workspace.path('out', 'report.html')).href);
    const requests = [];
    page.on('request', (request) => requests.push(request.url()));
    await click(page, DATE);
    await sees(card(page, 'Generation by fuel'), FUEL);
    await click(page, 'J, 17:35: why?');
    await expectTheSpikeExplained(page);
    expect(await card(page, 'Units').getByRole('link').count()).toBe(0);
    for (const name of ['Invoices', 'Utility J']) await click(page, name);
    await sees(page, '-2,000.00');
    expect(requests).toEqual([]);
  });
});
