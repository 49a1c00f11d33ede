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
export function meritOfViolation(violation: number): number {
  bits.setFloat64(0, violation);
  const high = bits.getUint32(0);
  const low = bits.getUint32(4);
  bits.setUint32(0, TOP_WORD + (high >>> LOST_BITS));
  bits.setUint32(4, (high << (32 - LOST_BITS)) | (low >>> LOST_BITS));
  return -bits.getFloat64(0);
}

/** Gives the violation behind a merit in the band, to 13 digits. */
export function violationOf(merit: number): number {
  bits.setFloat64(0, -merit);
  const high = bits.getUint32(0) - TOP_WORD;
  const low = bits.getUint32(4);
  bits.setUint32(0, (high << LOST_BITS) | (low >>> (32 - LOST_BITS)));
  bits.setUint32(4, low << LOST_BITS);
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
