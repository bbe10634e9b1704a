import type { ComponentChildren, VNode } from 'preact';
import { addressOf, type Params } from '../views/address.js';
import { report } from './data.js';

export type Page = 'runs' | 'overview' | 'day' | 'interval' | 'invoices' | 'bill' | 'compare';

/** A report holds only some pages, and shows a link to any other as plain text. */
export function canOpen(page: Page, params: Params): boolean {
  const view =
    page === 'day'
      ? addressOf(page, { run: params.run, date: params.date })
      : addressOf(page === 'interval' ? 'explanation' : page, params);
  return !report || Object.hasOwn(report.views, view);
}

export function open(page: Page, params: Params): void {
  if (canOpen(page, params)) location.hash = `/${addressOf(page, params)}`;
}

/** For a choice within a page: the URL keeps it, and Back leaves the page. */
export function adjust(page: Page, params: Params): void {
  location.replace(`#/${addressOf(page, params)}`);
}

interface LinkProps {
  page: Page;
  params?: Params;
  current?: boolean;
  class?: string;
  title?: string;
  style?: Record<string, string>;
  children?: ComponentChildren;
}

export function Link({ page, params = {}, current, ...rest }: LinkProps): VNode {
  if (!canOpen(page, params)) return <span {...rest} class={`${rest.class ?? ''} unlinked`} />;
  return <a href={`#/${addressOf(page, params)}`} aria-current={current ? 'true' : undefined} {...rest} />;
}
