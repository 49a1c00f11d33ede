// A probe finds the group of bits that interact with one bit. It measures what flipping that bit gains near its origin,
// and again with many other bits flipped. If the two gains differ, one of those bits interacts with it, and bisection
// finds which. One such comparison is called a look.
import type { Random } from "../../../random/random.js";
import { type Individual, shuffledPlaces } from "../climb.js";

/** Every setting of a finished group is tried, up to this many bits. */
const MOST_ENUMERATED = 8;
/** Differences below this share of the scores are rounding. */
const ROUNDING = 1e-12;

export interface Probe {
  origin: Individual;
  group: number[];
  /** The gain of `testedBit` is measured, while the bits in `held` stay flipped. All of them are in the group. */
  testedBit: number;
  held: number[];
  /**
   * These bits are outside the group. The tested bit gains `near` with the first `low` flipped, and `far` with `high`.
   */
  others: number[];
  low: number;
  high: number;
  near: number;
  far: number;
  /**
   * The next scores measure `both` gains, only the `far` or the `near` one, the gain half way, or each setting of the
   * group.
   */
  stage: "both" | "far" | "near" | "bisect" | "enumerate";
  /** This many looks were taken since the group last grew. */
  looks: number;
}

/** A look may show `nothing`. A group that has `gained` or is `settled` has its best known setting in `genes`. */
export type Finding =
  | { kind: "pending" | "nothing" | "unmeasurable" }
  | { kind: "linked"; gene: number }
  | { kind: "gained" | "settled"; genes: Float64Array };

export function probeOf(origin: Individual, gene: number, random: Random): Probe {
  const blank = { held: [], others: [], low: 0, high: 0, near: 0, far: 0, looks: 0 };
  const probe: Probe = { origin, group: [gene], testedBit: gene, stage: "both", ...blank };
  look(probe, random);
  return probe;
}

/** The first look flips every other bit, since a deceptive slope leads away from the best. Later ones flip half. */
export function look(probe: Probe, random: Random): void {
  const { origin, group } = probe;
  const first = probe.looks++ === 0;
  const others = shuffledPlaces(origin.genes.length, random);
  probe.testedBit = group[random.below(group.length)];
  probe.held = first ? [] : group.filter((gene) => gene !== probe.testedBit && random.int32() < 0);
  probe.others = [];
  for (const gene of others) if (!group.includes(gene) && (first || random.int32() < 0)) probe.others.push(gene);
  probe.low = 0;
  probe.high = probe.others.length;
  probe.stage = first || group.length > 1 ? "both" : "far";
}

/** This adds to the group, and goes on to ask whether that explains all of the difference between near and far. */
export function join(probe: Probe, genes: readonly number[]): void {
  const flippedFar = probe.others.slice(0, probe.high);
  probe.group = [...new Set([...probe.group, ...genes])];
  probe.held.push(...flippedFar.filter((gene) => genes.includes(gene)));
  probe.others = flippedFar.filter((gene) => !genes.includes(gene));
  probe.low = 0;
  probe.high = probe.others.length;
  probe.stage = "near";
  probe.looks = 0;
}

/** This says whether the group is of a size to have all its settings tried, which is then its last stage. */
export function enumerate(probe: Probe): boolean {
  probe.stage = "enumerate";
  return probe.group.length > 1 && probe.group.length <= MOST_ENUMERATED;
}

function flipped(genes: Float64Array, places: readonly number[], count = places.length): Float64Array {
  const copy = genes.slice();
  for (let i = 0; i < count; i++) copy[places[i]] = 1 - copy[places[i]];
  return copy;
}

/** The probe needs these genomes scored next. Those that differ from the origin only in the group come first. */
export function genomesFor({ origin, group, testedBit, held, others, low, high, stage }: Probe): Float64Array[] {
  if (stage === "enumerate") {
    const bitsOf = (pattern: number): number[] => group.filter((_, place) => (pattern >> place) & 1);
    return Array.from({ length: 2 ** group.length - 1 }, (_, i) => flipped(origin.genes, bitsOf(i + 1)));
  }
  const near = flipped(origin.genes, held);
  const pair = (context: Float64Array): Float64Array[] => [context, flipped(context, [testedBit])];
  if (stage === "bisect") return pair(flipped(near, others, (low + high) >> 1));
  // The origin is not scored again.
  const nearPair = stage === "far" ? [] : pair(near).slice(held.length === 0 ? 1 : 0);
  return stage === "near" ? nearPair : [...nearPair, ...pair(flipped(near, others, high))];
}

/** The probe takes in its genomes' merits. Those at or below `floor` are no scores, and cannot be subtracted. */
export function answer(probe: Probe, scored: readonly Individual[], floor: number): Finding {
  const { origin, stage } = probe;
  if (stage === "enumerate") return bestOf(origin, scored);
  const pairs = scored.length % 2 === 1 ? [origin, ...scored] : scored;
  const measuresNear = stage === "both" || stage === "near";
  const finding = bestOf(origin, measuresNear ? pairs.slice(0, 2) : []);
  if (finding.kind === "gained") return finding;
  if (pairs.some(({ merit }) => merit <= floor || !Number.isFinite(merit))) return { kind: "unmeasurable" };
  const rounding = ROUNDING * Math.max(Math.abs(origin.merit), ...pairs.map(({ merit }) => Math.abs(merit)));
  const gain = pairs[pairs.length - 1].merit - pairs[pairs.length - 2].merit;
  if (measuresNear) probe.near = pairs[1].merit - pairs[0].merit;
  if (stage === "both" || stage === "far") probe.far = gain;
  if (stage === "bisect") narrow(probe, gain, rounding);
  else if (probe.high === 0 || Math.abs(probe.far - probe.near) <= rounding) return { kind: "nothing" };
  probe.stage = "bisect";
  return probe.high - probe.low === 1 ? { kind: "linked", gene: probe.others[probe.low] } : { kind: "pending" };
}

/** The test goes by signs where they differ, which also works where the parts' scores are not simply added. */
function narrow(probe: Probe, gain: number, rounding: number): void {
  const { near, far, low, high } = probe;
  const gains = (amount: number): boolean => amount > rounding;
  const likeNear = gains(near) === gains(far) ? Math.abs(gain - near) <= rounding : gains(gain) === gains(near);
  if (likeNear) probe.low = (low + high) >> 1;
  else [probe.high, probe.far] = [(low + high) >> 1, gain];
}

function bestOf(origin: Individual, settings: readonly Individual[]): Finding {
  const best = settings.reduce((most, setting) => (setting.merit > most.merit ? setting : most), origin);
  return { kind: best === origin ? "settled" : "gained", genes: best.genes };
}
