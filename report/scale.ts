import type { Axis, Layer } from "./page.js";

/** Scores call for a log scale when the largest is this many times the smallest, or with both signs, the median. */
const WIDE_SPAN = 100;

/** Chooses the axis for scores. Zeros are allowed on a log scale, and so are both signs. */
export function scoreAxis(label: string, layers: readonly Pick<Layer, "y" | "upper">[]): Axis {
  const values = layers.flatMap(({ y = [], upper = [] }) => [...y, ...upper]).filter((value) => value) as number[];
  if (values.length === 0) return { label };
  const sizes = Float64Array.from(values, Math.abs).sort();
  const most = sizes[sizes.length - 1];
  if (values.every((value) => value > 0 === values[0] > 0)) return { label, log: most >= WIDE_SPAN * sizes[0] };
  return most >= WIDE_SPAN * sizes[sizes.length >> 1] ? { label, log: true } : { label };
}

/** Rounds a number for drawing. More digits than a screen can show would only make the file larger. */
export function drawn(value: number | null): number | null {
  return value !== null && Math.abs(value) < 1e300 ? Number(value.toPrecision(9)) : null;
}
