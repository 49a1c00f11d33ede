import type * as Plot from "@observablehq/plot";
import type { Axis } from "../page.js";
import { formatCount, formatNumber } from "../text.js";

export const CHARACTER_WIDTH = 6.8;

export function tickText(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e9 || (size > 0 && size < 1e-4)) return Number(value.toPrecision(10)).toExponential();
  return Number.isInteger(value) && size >= 10_000 ? formatCount(value) : formatNumber(value, 10);
}

export function extent(values: number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
}

/** Makes the scale of a numeric axis that has room for about `most` ticks. */
export function numberScale({ log, ticks }: Axis, values: number[], most: number): Plot.ScaleOptions {
  const [low, high] = extent(values);
  const plain = { tickFormat: tickText, ticks: ticks ?? most };
  if (values.length === 0) return { ...plain, type: "linear", domain: [0, 1] };
  if (log && low < 0 && high > 0) return signedLogScale(values, most);
  if (log && (low !== 0 || high !== 0)) return logScale(values, most);
  if (low === high)
    return { ...plain, type: "linear", domain: [low - (Math.abs(low) / 10 || 1), high + (Math.abs(high) / 10 || 1)] };
  // Whole values get whole ticks, since there is no generation 1.5.
  const whole = high - low < most && values.every(Number.isInteger);
  return {
    ...plain,
    type: "linear",
    ...(whole && !ticks && { ticks: Array.from({ length: high - low + 1 }, (_, i) => low + i) }),
  };
}

/** Makes a log scale for values of one sign. Zeros get a tick of their own, a step beyond the smallest value. */
function logScale(values: number[], most: number): Plot.ScaleOptions {
  const sign = values.some((value) => value < 0) ? -1 : 1;
  const [least, largest] = extent(values.filter((value) => value !== 0).map(Math.abs));
  const [first, last] = [Math.floor(Math.log10(least)), Math.ceil(Math.log10(largest))];
  const step = Math.max(1, Math.ceil((last - first - 1) / most));
  const zero = values.includes(0) ? Math.max(Number(`1e${first - step}`), Number.MIN_VALUE) : undefined;
  const multiples = 3 * Math.log10(largest / least) <= most ? [1, 2, 5] : [1];
  const ticks: number[] = zero ? [zero] : [];
  for (let power = Math.ceil(first / step) * step; power <= last; power += step) {
    ticks.push(
      ...multiples
        .map((multiple) => Number(`${multiple}e${power}`))
        .filter((tick) => tick <= largest && (zero || tick >= least)),
    );
  }
  return {
    type: "log",
    domain: [sign * (zero ?? least), sign * largest].sort((a, b) => a - b),
    // Plot drops a zero before the scale could clamp it.
    transform: (value: number) => (value === 0 && zero ? sign * zero : value),
    ticks:
      ticks.length > 1 ? ticks.map((tick) => sign * tick) : extent(values).map((end) => Number(end.toPrecision(6))),
    tickFormat: (value: number) => (Math.abs(value) === zero ? "0" : tickText(value)),
  };
}

/** Makes a scale for values of both signs, which is linear near 0 and logarithmic beyond the smallest tenth of them. */
function signedLogScale(values: number[], most: number): Plot.ScaleOptions {
  const [low, high] = extent(values);
  const sizes = Float64Array.from(values.filter(Boolean), Math.abs).sort();
  const first = Math.floor(Math.log10(sizes[Math.floor(sizes.length / 10)]));
  const [below, above] = [-low, high].map((end) => Math.max(0, Math.log10(end) - first));
  const step = Math.max(1, Math.ceil((below + above) / most));
  const powers = (decades: number): number[] =>
    Array.from({ length: Math.floor(decades / step) }, (_, i) => Number(`1e${first + step * (i + 1)}`));
  const ticks = [...powers(below).map((tick) => -tick), 0, ...powers(above)];
  return { type: "symlog", constant: Number(`1e${first}`), domain: [low, high], ticks, tickFormat: tickText };
}

const LONGEST_NAME = 18;

const cut = (name: string, most: number): string =>
  name.length > most ? `${[...name].slice(0, most - 1).join("")}…` : name;

/** Makes a y axis whose values 0, 1 and so on have these names, and gives the margin that it needs. */
export function laneScale(names: string[], width: number): { scale: Plot.ScaleOptions; marginLeft: number } {
  const shown = names.map((name) => cut(name, Math.floor((0.35 * width) / CHARACTER_WIDTH)));
  return {
    scale: { label: null, tickSize: 0, tickFormat: (lane: number) => shown[lane] },
    marginLeft: 14 + CHARACTER_WIDTH * Math.max(...shown.map(({ length }) => length)),
  };
}

/** Makes an x axis whose values 0, 1 and so on have these names. */
export function levelScale(names: string[], width: number): { scale: Plot.ScaleOptions; height: number } {
  const { scale, height } = nameScale(names, width);
  const every = Math.ceil((16 * names.length) / width);
  const ticks = [...names.keys()].filter((i) => i % every === 0);
  const tickFormat = (level: number): string => cut(names[level], LONGEST_NAME);
  return { scale: { domain: [-0.5, names.length - 0.5], ticks, tickFormat, tickRotate: scale.tickRotate }, height };
}

/**
 * Makes an axis of names. They slant where they would touch, and only some are shown where they would touch even then.
 */
export function nameScale(names: string[], width: number): { scale: Plot.ScaleOptions; height: number } {
  const longest =
    names.reduce((most, { length }) => Math.max(most, Math.min(length, LONGEST_NAME)), 0) * CHARACTER_WIDTH;
  const slanted = longest > width / names.length;
  const every = Math.ceil((16 * names.length) / width);
  const scale: Plot.ScaleOptions = {
    type: "band",
    domain: names,
    padding: 0.3,
    ticks: names.filter((_, i) => i % every === 0),
    tickRotate: slanted ? -45 : 0,
    tickFormat: (name: string) => cut(name, LONGEST_NAME),
  };
  return { scale, height: slanted ? 0.7 * longest : 0 };
}
