import { LineChart, type LineSeriesOption } from 'echarts/charts';
import { AriaComponent, GridComponent, LegendComponent, TooltipComponent } from 'echarts/components';
import { type EChartsCoreOption, type EChartsType, init, use } from 'echarts/core';
import { SVGRenderer } from 'echarts/renderers';
import type { VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { figure } from '../../market/explain/words.js';
import { compressed, compressedTicks, expanded } from './price-scale.js';

use([LineChart, GridComponent, LegendComponent, TooltipComponent, AriaComponent, SVGRenderer]);

export const COLOURS = {
  realTime: '#1d5fc2',
  dayAhead: '#e07b00',
  limit: '#39465a',
  price: '#c62f3e',
  faint: '#d3d9e2',
};
const AXIS_TEXT = { color: '#5b6779', fontSize: 11 };

/** A value for each period, which holds through it. */
export interface Series {
  name: string;
  colour: string;
  periods: { start: number; end: number }[];
  values: (number | null | undefined)[];
  style?: 'line' | 'dashed' | 'area' | 'stacked' | 'backdrop';
  /** On the right-hand axis. */
  right?: boolean;
}

interface ChartProps {
  label: string;
  height: number;
  from: number;
  to: number;
  tickSeconds: number;
  tickLabel(at: number): string;
  timeLabel(at: number): string;
  units: [left: string, right?: string];
  series: Series[];
  /** Compresses the left-hand axis where there are spikes. */
  compress?: boolean;
  /** The margin before the plot, in pixels. */
  left?: number;
  onPick?(at: number): void;
}

function lineOf({ name, colour, periods, values, style = 'line', right }: Series, from: number): LineSeriesOption {
  const data = periods.map(({ start }, k) => [start - from, values[k] ?? null]);
  if (periods.length > 0) data.push([periods[periods.length - 1].end - from, values.at(-1) ?? null]);
  const width = { line: right ? 1.25 : 1.75, dashed: 1.75, area: 1.5, stacked: 0, backdrop: 1 }[style];
  return {
    ...{
      type: 'line',
      name,
      data,
      color: colour,
      step: 'end',
      symbol: 'none',
      silent: true,
      yAxisIndex: right ? 1 : 0,
    },
    z: style === 'backdrop' ? 1 : 2,
    stack: style === 'stacked' ? 'all' : undefined,
    lineStyle: { width, type: style === 'dashed' ? [5, 3] : 'solid' },
    areaStyle: style === 'stacked' || style === 'area' ? { opacity: style === 'area' ? 0.12 : 0.9 } : undefined,
  };
}

/** Built from nodes and never from markup, so that a case's names stay text. */
function tooltipAt({ series, timeLabel, units }: ChartProps, at: number): HTMLElement {
  const node = (tag: string, ...children: (string | Node)[]): HTMLElement => {
    const element = document.createElement(tag);
    element.append(...children);
    return element;
  };
  const rows = series.flatMap(({ name, colour, periods, values, style, right }) => {
    const value = values[periods.findIndex(({ start, end }) => start <= at && at < end)];
    if (value === undefined || value === null || style === 'backdrop' || (style === 'stacked' && value === 0))
      return [];
    const swatch = node('i');
    swatch.style.background = colour;
    const unit = units[Number(!!right)];
    return node('p', swatch, node('span', name), node('b', `${figure(value, unit === 'MW' ? 0 : 2)} ${unit}`));
  });
  return node('div', node('strong', timeLabel(at)), ...rows);
}

function compressedAxis(prices: number[]): object {
  const customValues = prices.map(compressed);
  return {
    ...{
      name: '$/MWh, log scale',
      min: customValues[0],
      max: customValues.at(-1),
      axisTick: { show: false, customValues },
    },
    nameTextStyle: { ...AXIS_TEXT, align: 'left', padding: [0, 0, 0, -44] },
    axisLabel: { ...AXIS_TEXT, customValues, formatter: (level: number) => figure(expanded(level), 0) },
  };
}

function optionOf(props: ChartProps, pointer: { at: number }): EChartsCoreOption {
  const { label, from, to, tickSeconds, tickLabel, units, compress } = props;
  const ticks = compress
    ? compressedTicks(props.series.flatMap(({ values }) => values.map((value) => value ?? 0)))
    : undefined;
  const series = props.series.map((one) =>
    ticks ? { ...one, values: one.values.map((value) => value && compressed(value)) } : one,
  );
  const named = series.filter(({ style }) => style !== 'backdrop');
  const yAxis = (name: string | undefined, k: number): object => ({
    ...{
      type: 'value',
      name,
      nameGap: 10,
      nameTextStyle: { ...AXIS_TEXT, align: k === 0 ? 'right' : 'left', padding: [0, 6] },
    },
    axisLine: { show: false },
    axisTick: { show: false },
    axisLabel: AXIS_TEXT,
    splitLine: { show: k === 0, lineStyle: { color: '#eceff4' } },
  });
  return {
    animation: false,
    aria: { enabled: true, label: { description: label } },
    textStyle: { fontFamily: getComputedStyle(document.body).fontFamily },
    grid: {
      left: props.left ?? 56,
      right: units[1] ? 52 : 18,
      top: 30,
      bottom: named.length > 6 ? 70 : 50,
      outerBoundsMode: 'none',
    },
    legend: {
      ...{ bottom: 0, itemWidth: 14, itemHeight: 9, itemGap: 12, textStyle: { color: '#39465a', fontSize: 12 } },
      data: named.map(({ name, style }) => ({
        name,
        icon: style === 'stacked' ? 'roundRect' : undefined,
        itemStyle: style === 'stacked' ? {} : { opacity: 0 },
      })),
    },
    tooltip: {
      trigger: 'axis',
      confine: true,
      className: 'tip',
      transitionDuration: 0,
      axisPointer: { snap: false },
      formatter: () => tooltipAt(props, pointer.at),
    },
    xAxis: {
      ...{ type: 'value', min: 0, max: to - from, interval: tickSeconds, splitLine: { show: false } },
      axisLine: { onZero: false, lineStyle: { color: '#c3cad6' } },
      axisLabel: { ...AXIS_TEXT, hideOverlap: true, formatter: (seconds: number) => tickLabel(from + seconds) },
    },
    yAxis: units.map((name, k) => ({ ...yAxis(name, k), ...(ticks && compressedAxis(ticks)) })),
    series: series.map((one) => lineOf(one, from)),
  };
}

/** Step lines over time. The axis counts seconds, so a 23- or 25-hour day and the browser's own zone change nothing. */
export function TimeChart(props: ChartProps): VNode {
  const element = useRef<HTMLDivElement>(null);
  const held = useRef<{ chart?: EChartsType; props: ChartProps; at: number }>({ props, at: props.from }).current;
  held.props = props;

  useEffect(() => {
    const chart = init(element.current, undefined, { renderer: 'svg' });
    held.chart = chart;
    const resizing = new ResizeObserver(() => chart.resize());
    resizing.observe(element.current as Element);
    return () => {
      resizing.disconnect();
      chart.dispose();
    };
  }, []);
  useEffect(
    () => held.chart?.setOption(optionOf(props, held), { replaceMerge: ['series', 'yAxis'] }),
    [JSON.stringify(props)],
  );

  /** Notes the time under the pointer, and says whether it is over the plot. */
  const locate = ({ clientX, clientY }: MouseEvent): boolean => {
    const { left, top } = (element.current as Element).getBoundingClientRect();
    const pixel = [clientX - left, clientY - top];
    if (!held.chart?.containPixel('grid', pixel)) return false;
    held.at = Math.min(props.from + held.chart.convertFromPixel('grid', pixel)[0], props.to - 1);
    return true;
  };
  const pick = (event: MouseEvent): void => void (locate(event) && props.onPick?.(held.at));
  return (
    <div
      ref={element}
      class={props.onPick ? 'chart pickable' : 'chart'}
      style={{ height: `${props.height}px` }}
      onMouseMoveCapture={locate}
      onClickCapture={pick}
    />
  );
}
