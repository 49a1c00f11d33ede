import type { Steps } from "../evaluation/request.js";
import { dot, largest } from "./algebra.js";
import { Box, rounding } from "./box.js";
import { Gradients, type Sloped } from "./gradients.js";
import { type Landing, searchLine } from "./line-search.js";
import type { LocalMethod, Objective } from "./objective.js";

/** A step that is taken with nothing known of the curvature is this long, in widths of the box. */
const FIRST_STEP = 0.1;
/** Curvatures further apart than this show that the box is a poor guide to the genes' scales. */
const UNEVEN = 1e6;

/** A site is a point's gradient and bounds, in scaled units. A step from it must lie between `below` and `above`. */
export interface Site {
  readonly gradient: Float64Array;
  readonly below: Float64Array;
  readonly above: Float64Array;
}

/**
 * The gradient methods differ only in their direction rule. Units are such that minus the gradient is a fair first
 * step.
 */
export interface DirectionRule {
  /** The line search takes this as its `Line.flatness`. */
  readonly flatness: number;
  /** Gives a step downhill, and how many times as far the line search may go. */
  propose(site: Site): { step: Float64Array; limit: number };
  /** Takes in the step that was made, and the change in the gradient over it. */
  learn(step: Float64Array, change: Float64Array): void;
}

/** Says whether a gene can move downhill, or is held by a bound. */
export function isFree({ gradient, below, above }: Site, i: number): boolean {
  return gradient[i] > 0 ? below[i] < 0 : gradient[i] < 0 ? above[i] > 0 : below[i] < 0 && above[i] > 0;
}

/**
 * Makes a gradient method from a direction rule. When progress ends it tries, in turn, central differences, shorter
 * difference steps, and a fresh start scaled by the curvatures. It stops when none of them is left.
 */
export function descent(createDirectionRule: () => DirectionRule): LocalMethod {
  return function* (objective, start, value, maxIterations) {
    if (maxIterations < 1) return;
    const box = new Box(objective);
    const gradients = new Gradients(objective, box);
    let here = yield* gradients.at({ x: start, value });
    let course = new Course(box, createDirectionRule(), here);
    let refits = 0;

    for (let iteration = 0; iteration < maxIterations; ) {
      const landing = yield* course.advance(objective, gradients, here);
      if (landing !== undefined) {
        const headway = madeHeadway(box, gradients, here, landing);
        here = landing.point;
        if (++iteration === maxIterations) return;
        course.fruitful ||= headway;
        if (headway) continue;
      }
      if (here.source === "forward" || (here.coarse && refits++ < 4)) {
        gradients.central = true;
        here = yield* gradients.at(here);
        if (isSettled(box, here)) return;
        if (!course.fruitful || isUneven(here)) course = new Course(box, createDirectionRule(), here);
      } else if (course.fruitful && !isSettled(box, here)) course = new Course(box, createDirectionRule(), here);
      else return;
    }
  };
}

/** A course is a series of steps with one direction rule, in one set of units. */
class Course {
  fruitful = false;
  /** `scales` has the unit of each gene, in widths of the box, and `unit` is that of the values. */
  private readonly scales: Float64Array;
  private readonly unit: number;

  constructor(
    private readonly box: Box,
    private readonly rule: DirectionRule,
    start: Sloped,
  ) {
    const least = leastCurvature(start);
    this.scales = start.curvatures.map((curvature) => (curvature > 0 ? Math.sqrt(least / curvature) : 1));
    const site = siteAt(box, start);
    const free = start.slopes.map((slope, i) => (isFree(site, i) ? slope * this.scales[i] : 0));
    // The slopes are divided by the largest first, so that their squares neither overflow nor vanish.
    const most = largest(free);
    const shares = free.map((slope) => slope / most);
    this.unit = (most * Math.sqrt(dot(shares, shares))) / FIRST_STEP;
  }

  *advance(objective: Objective, gradients: Gradients, from: Sloped): Steps<Landing | undefined> {
    const { box, scales, rule, unit } = this;
    if (!(unit > 0)) return undefined;
    const { below, above } = siteAt(box, from);
    const { step, limit } = rule.propose({
      gradient: from.slopes.map((slope, i) => (slope / unit) * scales[i]),
      below: below.map((room, i) => room / scales[i]),
      above: above.map((room, i) => room / scales[i]),
    });
    const line = { from, step: step.map((move, i) => move * scales[i]), limit, flatness: rule.flatness };
    const landing = yield* searchLine(objective, box, gradients, line);
    if (landing === undefined) return undefined;
    rule.learn(
      landing.point.x.map((gene, i) => (gene - from.x[i]) / box.width[i] / scales[i]),
      landing.point.slopes.map((slope, i) => ((slope - from.slopes[i]) / unit) * scales[i]),
    );
    return landing;
  }
}

/**
 * Lengths here are in widths. A failed probe counts as a bound, so that a search slides along the edge of a failing
 * region.
 */
function siteAt({ lower, upper, width }: Box, { x, slopes, walls }: Sloped): Site {
  return {
    gradient: slopes,
    below: x.map((gene, i) => (walls[i] < 0 ? 0 : (lower[i] - gene) / width[i])),
    above: x.map((gene, i) => (walls[i] > 0 ? 0 : (upper[i] - gene) / width[i])),
  };
}

function madeHeadway(box: Box, gradients: Gradients, from: Sloped, { point, sound }: Landing): boolean {
  const forward = from.source === "forward";
  if (forward && !sound) return false;
  if (from.value - point.value <= (forward ? 100 : 1) * rounding(from.value)) return false;
  // Forward differences are off by half a probe, so steps of about that length go nowhere.
  const least = (i: number) => 4 * (forward ? gradients.step(i, from.x[i]) : box.grain(i, from.x[i]));
  return point.x.some((gene, i) => Math.abs(gene - from.x[i]) > least(i));
}

/**
 * Says whether a Newton step in each free gene would gain far less than rounding. A narrow valley can hide the rest.
 */
function isSettled(box: Box, point: Sloped): boolean {
  const site = siteAt(box, point);
  const gain = point.slopes.reduce(
    (sum, slope, i) => (slope !== 0 && isFree(site, i) ? sum + slope * (slope / point.curvatures[i]) : sum),
    0,
  );
  return gain <= 0.01 * rounding(point.value);
}

function leastCurvature({ curvatures }: Sloped): number {
  return curvatures.reduce((least, each) => (each > 0 ? Math.min(least, each) : least), Number.POSITIVE_INFINITY);
}

function isUneven(point: Sloped): boolean {
  const least = leastCurvature(point);
  return point.curvatures.some((curvature, i) => point.slopes[i] !== 0 && curvature > UNEVEN * least);
}
