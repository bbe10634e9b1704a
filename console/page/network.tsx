import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { figure } from '../../market/explain/words.js';
import { dollars } from '../../market/words.js';
import { addressOf, type Params } from '../views/address.js';
import type { NetworkView } from '../views/network.js';
import { report, useView } from './data.js';
import { layOut, SIZE } from './layout.js';
import { compressed, expanded } from './price-scale.js';
import { Loaded } from './ui.js';

const SCALE = ['#7aa9e0', '#bfdcee', '#fbeeb0', '#f7b16e', '#ee6a5f'];
/** A narrower spread of prices keeps to the middle colours, so that a calm interval looks calm. */
const LEAST_SPREAD = 0.3;
const MOST_LABELLED = 45;

function colourAt(share: number): string {
  const position = Math.max(share, 0) * (SCALE.length - 1);
  const k = Math.min(Math.floor(position), SCALE.length - 2);
  return `color-mix(in srgb, ${SCALE[k + 1]} ${(100 * (position - k)).toFixed(1)}%, ${SCALE[k]})`;
}

function Diagram({ network, moment }: { network: NetworkView; moment: Params }): VNode {
  const { buses, links } = network;
  const labelled = buses.length <= MOST_LABELLED;
  const radius = labelled ? 15 : Math.max(2, Math.min(8, 70 / Math.sqrt(buses.length)));
  const at = useMemo(() => layOut(network, radius * (labelled ? 2.1 : 1.5)), [moment.run, buses.length]);
  const levels = buses.map(({ lbmp }) => compressed(lbmp));
  const spread = Math.max(LEAST_SPREAD, Math.max(...levels) - Math.min(...levels));
  const lowest = (Math.max(...levels) + Math.min(...levels) - spread) / 2;
  return (
    <figure class="network">
      <svg viewBox={`0 0 ${SIZE.width} ${SIZE.height}`}>
        <title>Buses, coloured by LBMP</title>
        {links
          .toSorted((a, b) => Number(a.out) - Number(b.out) || a.binding.length - b.binding.length)
          .map(({ id, from, to, out, binding }, k) => (
            <line
              key={k}
              x1={at[from].x}
              y1={at[from].y}
              x2={at[to].x}
              y2={at[to].y}
              class={out ? 'out' : binding.length > 0 ? 'binding' : undefined}
            >
              <title>
                {[id, out && 'out of service', ...binding.map((name) => `binding: ${name}`)].filter(Boolean).join('; ')}
              </title>
            </line>
          ))}
        {buses.map(({ id, zone, lbmp }, k) => {
          const href = report ? undefined : `#/${addressOf('interval', { ...moment, location: id, kind: 'bus' })}`;
          const { x, y } = at[k];
          return (
            <a key={id} href={href} tabindex={labelled ? undefined : -1}>
              <title>{`${id}, ${zone ?? 'external'}: ${dollars(lbmp, 2)}/MWh`}</title>
              <circle
                cx={x}
                cy={y}
                r={radius}
                class={zone === null ? 'external' : undefined}
                style={{ fill: colourAt((levels[k] - lowest) / spread) }}
              />
              {labelled && (
                <text x={x} y={y + 3.5} class="price">
                  {figure(lbmp, 0).replace(',', '')}
                </text>
              )}
            </a>
          );
        })}
        {labelled &&
          buses.map(({ id }, k) => (
            <text key={id} x={at[k].x} y={at[k].y + radius + 11} class="name">
              {id.length > 16 ? `${id.slice(0, 15)}…` : id}
            </text>
          ))}
      </svg>
      <figcaption class="hint">
        <span class="scale" style={{ backgroundImage: `linear-gradient(to right, ${SCALE})` }}>
          {[0, 0.5, 1].map((share) => (
            <span key={share}>{dollars(expanded(lowest + share * spread))}</span>
          ))}
        </span>
        <span>
          <i class="key binding" /> binding
        </span>
        <span>
          <i class="key out" /> out of service
        </span>
      </figcaption>
    </figure>
  );
}

export function Network({ run, time, market }: Params): VNode {
  const moment = { run, time, market };
  return (
    <Loaded view={useView('network', moment)}>{(network) => <Diagram network={network} moment={moment} />}</Loaded>
  );
}
