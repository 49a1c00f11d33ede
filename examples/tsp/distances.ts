// Distances as TSPLIB defines them (Reinelt 1991). Its published optima hold only with this very rounding.

export interface Cities {
  count: number;
  /** From city a to city b at a * count + b. */
  distances: Float64Array;
  /** Where to draw each city, if the file tells. */
  places?: Point[];
}

export type Point = readonly [x: number, y: number];

export const METRICS: Record<string, (a: Point, b: Point) => number> = {
  EUC_2D: (a, b) => Math.round(Math.sqrt(squared(a, b))),
  CEIL_2D: (a, b) => Math.ceil(Math.sqrt(squared(a, b))),
  ATT: (a, b) => Math.ceil(Math.sqrt(squared(a, b) / 10)),
  GEO: kilometres,
};

export function tourLength({ count, distances }: Cities, order: readonly number[]): number {
  let length = distances[order[count - 1] * count + order[0]];
  for (let i = 1; i < count; i++) length += distances[order[i - 1] * count + order[i]];
  return length;
}

function squared(a: Point, b: Point): number {
  return (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2;
}

const EARTH_RADIUS = 6378.388;
// biome-ignore lint/suspicious/noApproximativeNumericConstant: the format fixes this value.
const PI = 3.141592;

/** Between two points given as latitude and longitude. */
function kilometres(a: Point, b: Point): number {
  const across = Math.cos(radians(a[1]) - radians(b[1]));
  const apart = Math.cos(radians(a[0]) - radians(b[0]));
  const together = Math.cos(radians(a[0]) + radians(b[0]));
  const cosine = ((1 + across) * apart - (1 - across) * together) / 2;
  return Math.floor(EARTH_RADIUS * Math.acos(Math.max(-1, Math.min(1, cosine))) + 1);
}

/** 38.24 is 38 degrees and 24 minutes. */
export function radians(angle: number): number {
  const degrees = Math.trunc(angle);
  return (PI * (degrees + (5 * (angle - degrees)) / 3)) / 180;
}
