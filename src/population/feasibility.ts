import { FAILED } from "./population.js";

/**
 * With constraints a merit is still one number. An infeasible genome's lies in a band below this and above FAILED,
 * the lower the more it violates. So whatever only compares merits ranks by feasibility with no special case.
 */
export const LEAST_FEASIBLE = -1e300;
const BAND_TOP = -(2 ** 997);
/** The band's 16 powers of two stand for a double's 2,048, so a violation loses its last 7 bits. */
const LOST_BITS = 7;
const TOP_WORD = (997 + 1023) << 20;
/**
 * A problem with both `constraints` and `subjectTo` has a second band below the first, for what `constraints` ruled
 * out. In one band, a genome just beyond a constraint would beat all that were simulated, and the search would end there.
 */
const LOWER_BAND_TOP = -(2 ** 1013);
const LOWER_TOP_WORD = (1013 + 1023) << 20;
const bits = new DataView(new ArrayBuffer(8));

/** Without constraints there is no band, and a huge score is only that. */
export interface Constrained {
  constrained?: boolean;
}

/** The merits above this are scores. */
export function scoreFloor({ constrained }: Constrained): number {
  return constrained ? BAND_TOP : FAILED;
}

export function isInfeasible({ constrained }: Constrained, merit: number): boolean {
  return constrained === true && merit <= BAND_TOP && merit > FAILED;
}

/** Gives the merit for a violation above 0. It only moves bits, so it is the same on every CPU. */
export function meritOfViolation(violation: number, lowerBand = false): number {
  const lost = LOST_BITS + +lowerBand;
  bits.setFloat64(0, violation);
  const high = bits.getUint32(0);
  const low = bits.getUint32(4);
  bits.setUint32(0, (lowerBand ? LOWER_TOP_WORD : TOP_WORD) + (high >>> lost));
  bits.setUint32(4, (high << (32 - lost)) | (low >>> lost));
  return -bits.getFloat64(0);
}

/** Violations can be compared only within one band. The merit must be an infeasible one. */
export function inLowerBand(merit: number): boolean {
  return merit <= LOWER_BAND_TOP;
}

/** Gives the violation behind a merit in a band, to 13 digits. */
export function violationOf(merit: number): number {
  const lowerBand = inLowerBand(merit);
  const lost = LOST_BITS + +lowerBand;
  bits.setFloat64(0, -merit);
  const high = bits.getUint32(0) - (lowerBand ? LOWER_TOP_WORD : TOP_WORD);
  const low = bits.getUint32(4);
  bits.setUint32(0, (high << lost) | (low >>> (32 - lost)));
  bits.setUint32(4, low << lost);
  return Math.max(Number.MIN_VALUE, bits.getFloat64(0));
}

/** Gives the violation without the digits that the band has blurred. */
export function shownViolation(merit: number): number {
  return Number(violationOf(merit).toPrecision(12));
}

/**
 * Says whether the step from one merit to another gains more than `tolerance`, as a share of the score or the
 * violation.
 */
export function gains(problem: Constrained, from: number, to: number, tolerance: number): boolean {
  if (from === FAILED) return to > FAILED;
  if (!isInfeasible(problem, from)) return to - from > tolerance * Math.abs(from);
  if (inLowerBand(from) !== inLowerBand(to)) return to > from;
  return to > from && (to > BAND_TOP || violationOf(to) < (1 - tolerance) * violationOf(from));
}

/**
 * Gives merits for whatever does arithmetic on them, such as a roulette wheel. The infeasible keep their order, in even
 * steps below the worst feasible one, over as wide a range as the feasible cover.
 */
export function withStandIns(merits: Float64Array): Float64Array {
  const sorted = merits.filter((merit) => merit > FAILED).sort();
  const count = sorted.findLastIndex((merit) => merit <= BAND_TOP) + 1;
  if (count === 0) return merits;
  const finite = sorted.subarray(count).filter(Number.isFinite);
  const [worst, best] = [finite[0] ?? 0, finite.at(-1) ?? 0];
  const range = best > worst ? Math.max(best - worst, 1e-9 * Math.abs(worst)) : Math.abs(worst) || 1;
  const places = new Map<number, number>();
  for (let place = 0; place < count; place++) places.set(sorted[place], place);
  return merits.map((merit) => {
    const place = places.get(merit);
    return place === undefined ? merit : worst - Math.min(range, 1e300) * (1 - place / count);
  });
}
