import type { Member } from "../../../pareto/archive.js";
import type { Costs } from "../../../pareto/dominance.js";
import { REACH, raysOf, reachAlong } from "../../../pareto/hypervolume.js";
import { type Scale, scaleOf, sharesOf } from "../../../pareto/scale.js";
import { raise } from "../../../power.js";
import type { Random } from "../../../random/random.js";
import { anyScale } from "../../discrete/moves/neighbourhood.js";

const RAYS = 256;
const raysByDimension = new Map<number, number[][]>();

/** A view is a front as it stood at one moment, on its own scale. It says where to search, and what a new point adds. */
export abstract class View {
  readonly scale: Scale;
  /** These are the members' costs in the unit box whose far corner is the reference point. */
  protected readonly points: number[][];

  static of(members: readonly Member[]): View {
    return members[0].costs.length === 2 ? new Curve(members) : new Surface(members);
  }

  constructor(readonly members: readonly Member[]) {
    const { ideal, spans } = scaleOf(members.map(({ costs }) => costs));
    // A lone point has no spans, but any step from it is worth measuring.
    this.scale = { ideal, spans: spans.map((span, i) => span || Math.abs(ideal[i])) };
    this.points = members.map(({ costs }) => this.pointOf(costs));
  }

  /** Says how much hypervolume a point with these costs would add. */
  abstract gainOf(costs: Costs): number;
  /** Draws a member beside a place where the front has room to gain. */
  abstract besideGap(random: Random): number;
  /** Draws another member from among about the `count` nearest to this one, or the same one if it is alone. */
  abstract near(member: number, count: number, random: Random): number;

  /** Draws a neighbour, with every distance as likely as any other. */
  around(member: number, random: Random): number {
    return this.near(member, anyScale(this.members.length, random), random);
  }

  /** Gives the member with the least weighted sum. */
  bestFor(weights: Costs): number {
    const { points } = this;
    let [best, least] = [0, Number.POSITIVE_INFINITY];
    for (let k = 0; k < points.length; k++) {
      let sum = 0;
      for (let i = 0; i < weights.length; i++) sum += weights[i] * points[k][i];
      if (sum < least) {
        least = sum;
        best = k;
      }
    }
    return best;
  }

  /** Draws weights that lead to a place where the front has room to gain. */
  weightsForGap(random: Random): number[] {
    return this.scale.ideal.map(() => -Math.log(random.double()));
  }

  protected pointOf(costs: Costs): number[] {
    const point = sharesOf(this.scale, costs);
    for (let i = 0; i < point.length; i++) point[i] /= REACH;
    return point;
  }
}

/** With two objectives the members lie in a row, and every measure is exact. */
class Curve extends View {
  /** Entry `k` is the sum of the rectangles between neighbours, up to the one after member `k`. */
  private readonly gaps: number[] = [];

  constructor(members: readonly Member[]) {
    super(members);
    const { points, gaps } = this;
    for (let k = 1, sum = 0; k < points.length; k++) {
      sum += (points[k][0] - points[k - 1][0]) * (points[k - 1][1] - points[k][1]);
      gaps.push(sum);
    }
  }

  gainOf(costs: Costs): number {
    const { points } = this;
    const [x, y] = this.pointOf(costs);
    const first = firstWhere(points.length, (k) => points[k][0] > x);
    // A new end lies outside the box, if it is much worse in the other objective. It is measured as if it were inside.
    let [gain, left, ceiling] = [0, x, first > 0 ? points[first - 1][1] : Math.max(1, y + 1 - 1 / REACH)];
    for (let k = first; ceiling > y; k++) {
      const right = k < points.length ? points[k][0] : Math.max(1, x + 1 - 1 / REACH);
      gain += (right - left) * (ceiling - y);
      if (k === points.length) break;
      [left, ceiling] = points[k];
    }
    return gain;
  }

  besideGap(random: Random): number {
    return Math.min(this.points.length - 1, this.drawGap(random) + random.below(2));
  }

  near(member: number, count: number, random: Random): number {
    const { points } = this;
    const last = points.length - 1;
    if (last === 0) return 0;
    // The wider of the two gaps beside a member is the one to fill.
    const width = (k: number): number => (k < 0 || k >= last ? 0 : this.gaps[k] - (this.gaps[k - 1] ?? 0));
    const [below, above] = count === 1 ? [width(member - 1), width(member)] : [+(member > 0), +(member < last)];
    const down = member === last || random.uniform() * (below + above) < below;
    const step = 1 + random.below(Math.min(count, down ? member : last - member));
    return down ? member - step : member + step;
  }

  /** A weighted sum that is level along a gap's chord finds the point that bulges out most from it. */
  override weightsForGap(random: Random): number[] {
    const { points } = this;
    if (points.length === 1) return super.weightsForGap(random);
    const gap = this.drawGap(random);
    return [points[gap][1] - points[gap + 1][1], points[gap + 1][0] - points[gap][0]];
  }

  private drawGap(random: Random): number {
    const { gaps } = this;
    const drawn = random.uniform() * (gaps.at(-1) ?? 0);
    return Math.max(
      0,
      Math.min(
        gaps.length - 1,
        firstWhere(gaps.length, (k) => gaps[k] > drawn),
      ),
    );
  }
}

function firstWhere(count: number, holds: (index: number) => boolean): number {
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** With more objectives the front is measured along fixed rays. */
class Surface extends View {
  private readonly rays: number[][];
  /** Along each ray the front reaches this far, through this member. */
  private readonly reaches: number[] = [];
  private readonly leaders: number[] = [];

  constructor(members: readonly Member[]) {
    super(members);
    const { points } = this;
    const dimension = points[0].length;
    this.rays = raysByDimension.get(dimension) ?? raysOf(dimension, RAYS);
    raysByDimension.set(dimension, this.rays);
    for (const ray of this.rays) {
      let [leader, longest] = [0, 0];
      for (let k = 0; k < points.length; k++) {
        const reach = reachAlong(ray, points[k], longest);
        if (reach <= longest) continue;
        leader = k;
        longest = reach;
      }
      this.reaches.push(longest);
      this.leaders.push(leader);
    }
  }

  gainOf(costs: Costs): number {
    const { rays, reaches } = this;
    const point = this.pointOf(costs);
    let gain = 0;
    for (let ray = 0; ray < RAYS; ray++) {
      const reach = reachAlong(rays[ray], point, reaches[ray]);
      if (reach > reaches[ray]) gain += raise(reach, point.length) - raise(reaches[ray], point.length);
    }
    return gain / RAYS;
  }

  besideGap(random: Random): number {
    return this.leaders[random.below(RAYS)];
  }

  near(member: number, count: number, random: Random): number {
    const { points } = this;
    const own = points[member];
    let [nearest, least] = [member, Number.POSITIVE_INFINITY];
    for (let draws = Math.ceil(points.length / (1 + count)); draws > 0; draws--) {
      const other = (member + 1 + random.below(points.length - 1)) % points.length;
      let distance = 0;
      for (let i = 0; i < own.length; i++) distance += Math.abs(points[other][i] - own[i]);
      if (distance >= least) continue;
      nearest = other;
      least = distance;
    }
    return nearest;
  }
}
