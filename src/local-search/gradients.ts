import type { Steps } from "../evaluation/request.js";
import { type Box, type Point, rounding } from "./box.js";
import type { Objective } from "./objective.js";

/** A point's slopes are per width of the box, so they do not depend on a gene's units. */
export interface Sloped extends Point {
  readonly slopes: Float64Array;
  readonly source: "problem" | "forward" | "central";
  /** Each gene has the side, -1 or 1, on which its probe failed, or else 0. */
  readonly walls: Int8Array;
  /** Each gene has the size of its second derivative, where central differences gave it, or else 0. */
  readonly curvatures: Float64Array;
  /** The probes turned out far too wide for those curvatures. The next ones will be closer. */
  readonly coarse: boolean;
}

/** A probe moved one gene by `offset`, in widths of the box, for a finite difference. The value rose by `rise`. */
interface Probe {
  readonly offset: number;
  readonly rise: number;
}

/**
 * Gives the problem's own gradient if it has one. Otherwise it takes forward differences, or central ones once
 * `central` is set.
 */
export class Gradients {
  central = false;
  /** The last curvatures call for these central steps, in widths of the box. A gene with none has 0. */
  private readonly fitted: Float64Array;

  constructor(
    private readonly objective: Objective,
    private readonly box: Box,
  ) {
    this.fitted = new Float64Array(box.width.length);
  }

  *at({ x, value }: Point): Steps<Sloped> {
    const walls = new Int8Array(x.length);
    const curvatures = new Float64Array(x.length);
    const own = (yield* this.objective.gradient(x))?.map((slope, i) => slope * this.box.width[i]);
    if (own?.every(Number.isFinite)) {
      return { x, value, slopes: own, source: "problem", walls, curvatures, coarse: false };
    }

    const probes = yield* this.probe({ x, value }, walls);
    const slopes = new Float64Array(x.length);
    let coarse = false;
    for (const [i, [a, b]] of probes.entries()) {
      if (a === undefined) continue;
      slopes[i] = a.rise / a.offset;
      if (b === undefined) continue;
      // A gene that is level on one side and higher on the other is at the foot of a stair, where no small move gains.
      if (Math.min(a.rise, b.rise) === 0 && Math.max(a.rise, b.rise) > 1e6 * rounding(value)) {
        slopes[i] = 0;
        continue;
      }
      // The slope comes from the parabola through three points, which may be unevenly spaced or all on one side.
      const bend = (slopes[i] - b.rise / b.offset) / (a.offset - b.offset);
      if (!Number.isFinite(bend)) continue;
      slopes[i] -= bend * a.offset;
      curvatures[i] = Math.max(2 * Math.abs(bend), rounding(value) / (a.offset * a.offset));
      coarse = this.fit(i, { x, value }, curvatures[i]) < 1e-3 * Math.abs(a.offset) || coarse;
    }
    return { x, value, slopes, source: this.central ? "central" : "forward", walls, curvatures, coarse };
  }

  /** Says how far a probe moves a gene. */
  step(i: number, gene: number): number {
    const width = this.box.width[i];
    // The gene's size is the better guess at its scale when the box is far wider than the solution.
    const size = Math.min(Math.abs(gene) / width, 1);
    const share = this.central ? this.fitted[i] || 1e-5 * Math.max(size, 1e-2) : 1.5e-8 * Math.max(size, 1e-3);
    return Math.max(share * width, 2 * this.box.grain(i, gene));
  }

  /** Sets a central step over which the curvature shows in the value's ninth digit, well clear of rounding. */
  private fit(i: number, { x, value }: Point, curvature: number): number {
    const least = Math.max(1e-7 * Math.min(Math.abs(x[i]) / this.box.width[i], 1), 1e-13);
    const wanted = curvature > 0 ? 3e-5 * Math.sqrt(Math.abs(value) / curvature) : 1;
    this.fitted[i] = Math.min(Math.max(wanted, least), 1e-4);
    return this.fitted[i];
  }

  /**
   * Gives each gene's probes that got a score. A second batch is asked for only where the first left a gene with none.
   */
  private *probe({ x, value }: Point, walls: Int8Array): Steps<Probe[][]> {
    const { box } = this;
    const probes = Array.from(x, (): Probe[] => []);
    const places = Array.from(x, (gene, i) => this.places(i, gene));
    const count = this.central ? 2 : 1;
    for (let round = 0; round < 2; round++) {
      const asked = places.flatMap((left, i) =>
        probes[i].length > 0 ? [] : left.splice(0, count).map((gene) => ({ i, gene })),
      );
      if (asked.length === 0) break;
      const values = yield* this.objective.values(asked.map(({ i, gene }) => box.moved(x, i, gene)));
      for (const [k, { i, gene }] of asked.entries()) {
        const probe = { offset: (gene - x[i]) / box.width[i], rise: values[k] - value };
        if (Number.isFinite(probe.rise / probe.offset)) probes[i].push(probe);
        else walls[i] = Math.sign(probe.offset);
      }
    }
    return probes;
  }

  /** Says where a gene can be probed, in order of preference. */
  private places(i: number, gene: number): number[] {
    const step = this.step(i, gene);
    const places = [gene + step, gene - step].filter((place) => place === this.box.clamp(i, place));
    if (this.central && places.length === 1) places.push(this.box.clamp(i, places[0] + (places[0] - gene)));
    return places;
  }
}
