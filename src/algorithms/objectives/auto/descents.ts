// A descent minimises one weighted sum of the objectives, with the trust-region search that "auto" uses for one objective.
// A few of them find the middle and the ends of a front long before a population does.

import * as z from "zod/mini";
import type { Evaluation } from "../../../evaluation/evaluation.js";
import { costsOf, margin } from "../../../evaluation/outputs.js";
import type { Outputs } from "../../../outputs.js";
import type { Plan } from "../../../problem/plan.js";
import type { Random } from "../../../random/random.js";
import { Cube, distance } from "../../real/cube.js";
import type { Sample } from "../../real/model/samples.js";
import { forecast, modelSearchOf } from "../../real/model/schema.js";
import {
  centreOf,
  type Forecast,
  judge,
  type ModelSearch,
  penalised,
  propose,
  record,
  startSearch,
} from "../../real/model/search.js";
import { anyNumber, count, doubles } from "../../state-checks.js";
import type { StateContext } from "../../strategy.js";
import { costsSchema } from "../individual.js";
import { TUNING } from "./tuning.js";
import type { View } from "./view.js";
import { roughScale, type WeightedSum, weigh, weightedSum, weightedSumSchema } from "./weighted-sum.js";

/** A scored point of the unit cube. It has its costs also where it breaks a limit. */
interface Scored {
  point: Float64Array;
  costs: number[];
  excesses: Float64Array;
}

interface Descent {
  sum: WeightedSum;
  search: ModelSearch;
  /** These points of the current iteration are still to be proposed, and `out` of them wait for their scores. */
  queue: Float64Array[];
  out: number;
  /** The forecast is for the iteration's first point, and is null once that has been judged. */
  forecast: Forecast | null;
  spent: number;
  /** It had this value at its last real gain, this many evaluations ago. */
  mark: number;
  idle: number;
}

export interface DescentsState {
  /** These are the latest points of all searches. */
  recent: Scored[];
  /** A place is null while no descent runs in it. */
  running: (Descent | null)[];
  begun: number;
}

export class Descents {
  private readonly cube: Cube;

  /** A model needs genes that have an order and always count, and its cost grows with the cube of their number. */
  static suit({ space }: Pick<Plan, "space">): boolean {
    if (space.type === "binary" || space.type === "permutation" || space.fields?.some((field) => field.when))
      return false;
    const { dimension, ordered } = new Cube(space);
    return dimension <= TUNING.descent.mostGenes && ordered === dimension;
  }

  static schema(context: StateContext): z.ZodMiniType<DescentsState> {
    const n = new Cube(context.space).dimension;
    const costs = costsSchema(context);
    const descent = z.object({
      sum: weightedSumSchema(context),
      search: modelSearchOf(n),
      queue: z.array(doubles(n)),
      out: count,
      forecast: z.nullable(forecast),
      spent: count,
      mark: anyNumber,
      idle: count,
    });
    const recent = z.array(z.object({ point: doubles(n), costs, excesses: doubles() }));
    return z.object({ recent, running: z.array(z.nullable(descent)), begun: count });
  }

  static fresh(places: number): DescentsState {
    return { recent: [], running: Array(places).fill(null), begun: 0 };
  }

  constructor(
    private readonly plan: Plan,
    private readonly random: Random,
    private readonly state: DescentsState,
  ) {
    this.cube = new Cube(plan.space);
  }

  /** The first descents go to the middle of the front, and to each of its ends. */
  get opening(): boolean {
    return this.state.begun <= this.ends + 1;
  }

  /** With many objectives, the ends are too many to pay for. */
  private get ends(): number {
    return this.plan.objectives.length <= 3 ? this.plan.objectives.length : 0;
  }

  /** Keeps a scored genome, from any search, for the models of later descents. */
  note(genes: Float64Array, outputs: Outputs): void {
    const { recent } = this.state;
    const scored = this.scored(genes, outputs);
    if (scored.excesses.every(Number.isFinite) && recent.push(scored) > TUNING.descent.kept) recent.shift();
  }

  /** Gives the next genome of any descent, and that descent's place. It gives nothing while all wait for scores. */
  propose(view: View | undefined): { genes: Float64Array; place: number } | undefined {
    const { running, recent } = this.state;
    for (let place = 0; place < running.length && recent.length > 1; place++) {
      if (running[place]) this.advance(place);
      if (!running[place]) {
        running[place] = this.begin(view);
        this.advance(place);
      }
      const descent = running[place];
      const point = descent?.queue.shift();
      if (!descent || !point) continue;
      descent.out++;
      const genes = this.plan.space.lower.slice();
      this.cube.place(point, 0, genes, 0);
      return { genes, place };
    }
    return undefined;
  }

  take(place: number, genes: Float64Array, { outputs, failure }: Evaluation): void {
    const scored = outputs && !failure ? this.scored(genes, outputs) : undefined;
    for (const [other, descent] of this.state.running.entries()) {
      const sample = descent && scored && sampleOf(scored, descent.sum);
      const usable =
        sample && Number.isFinite(sample.value) && sample.excesses.every(Number.isFinite) ? sample : undefined;
      if (!descent || (other !== place && !usable)) continue;
      record(descent.search, usable?.point ?? this.cube.locate(genes, 0), usable);
      if (other !== place) continue;
      if (descent.forecast) judge(descent.search, descent.forecast, usable);
      descent.forecast = null;
      descent.out--;
      descent.spent++;
      descent.idle++;
    }
  }

  /** Begins a descent's next iteration once the last has all its scores, or ends the descent. */
  private advance(place: number): void {
    const { running } = this.state;
    const descent = running[place] as Descent;
    if (descent.queue.length > 0 || descent.out > 0) return;
    const n = this.cube.dimension;
    const value = penalised(descent.search, centreOf(descent.search));
    if (!(descent.mark - value < TUNING.descent.gain / this.state.begun)) [descent.mark, descent.idle] = [value, 0];
    const over = descent.idle > TUNING.descent.patience * n + 4 || descent.spent > TUNING.descent.longest * n + 10;
    const { points, forecast } = over ? { points: [], forecast: null } : propose(descent.search, this.random);
    if (points.length === 0) running[place] = null;
    else Object.assign(descent, { queue: points, forecast });
  }

  private begin(view: View | undefined): Descent {
    const { state, cube, random } = this;
    const objectives = this.plan.objectives.length;
    const turn = state.begun++;
    const end = turn <= this.ends ? turn - 1 : random.uniform() < 0.25 ? random.below(objectives) : -1;
    const drawn =
      end >= 0
        ? Array.from({ length: objectives }, (_, i) => (i === end ? 1 : TUNING.descent.sideWeight))
        : turn > 0 && view
          ? view.weightsForGap(random)
          : Array<number>(objectives).fill(1);
    const scale =
      view && turn > 0 && view.members.length > 1 ? view.scale : roughScale(state.recent.map(({ costs }) => costs));
    const sum = weightedSum(drawn, scale);
    const known = [...state.recent];
    if (view) {
      const best = view.bestFor(sum.weights);
      const nearby = new Set([best]);
      for (let left = 2 * cube.dimension + 4; left > 0; left--) nearby.add(view.around(best, random));
      for (const { genes, outputs } of [...nearby].map((k) => view.members[k])) {
        const scored = this.scored(genes, outputs);
        const usable = scored.excesses.every(Number.isFinite);
        if (usable && !known.some(({ point }) => distance(point, scored.point) === 0)) known.push(scored);
      }
    }
    const samples = known.map((scored) => sampleOf(scored, sum));
    const search = startSearch(samples, new Float64Array(cube.dimension), cube.levels);
    const centre = centreOf(search).point;
    const distances = samples.map(({ point }) => distance(point, centre)).sort((a, b) => a - b);
    const radius = Math.max(
      1e-6,
      Math.min(TUNING.descent.radius, distances[Math.min(distances.length - 1, cube.dimension + 1)]),
    );
    const radii = Float64Array.from(cube.levels, (levels) => Math.max(radius, levels > 0 ? 1 / levels : 0));
    return {
      sum,
      search: startSearch(samples, radii, cube.levels),
      queue: [],
      out: 0,
      forecast: null,
      spent: 0,
      mark: Number.POSITIVE_INFINITY,
      idle: 0,
    };
  }

  private scored(genes: Float64Array, outputs: Outputs): Scored {
    const { plan } = this;
    const excesses = Float64Array.from(plan.limits, (limit) => -margin(limit, outputs));
    return { point: this.cube.locate(genes, 0), costs: costsOf(plan, outputs), excesses };
  }
}

function sampleOf({ point, costs, excesses }: Scored, sum: WeightedSum): Sample {
  return { point, excesses, value: weigh(sum, costs) };
}
