// "auto" with several objectives. After a few random genomes, descents on weighted sums find the middle and the ends of the
// front. From then on three searches share the evaluations, by how much hypervolume each has lately added: more descents,
// moves from members of the front, and NSGA-II, whose population sees every result and keeps the search from narrowing.
// Two more look for better basins, and have shares of their own, since they pay seldom and much: the scout, and jumps in
// one gene.

import * as z from "zod/mini";
import type { Evaluation } from "../../../evaluation/evaluation.js";
import { costsOf } from "../../../evaluation/outputs.js";
import { randomGenome } from "../../../genome/genome.js";
import type { Outputs } from "../../../outputs.js";
import { dominates } from "../../../pareto/dominance.js";
import { scoreFloor } from "../../../population/feasibility.js";
import { FAILED, type Population } from "../../../population/population.js";
import { islandSize } from "../../../settings/resolve.js";
import type { Proposal, SearchContext, Source } from "../../parallel/search.js";
import { anyNumber, count, indexBelow } from "../../state-checks.js";
import type { SearchState, StateContext } from "../../strategy.js";
import { costsSchema } from "../individual.js";
import { Nsga, type NsgaState } from "../nsga.js";
import { archiveOf, type ParetoSearch } from "../search.js";
import { type Bandit, banditSchema, drawArm, freshBandit, reward } from "./bandit.js";
import { Descents, type DescentsState } from "./descents.js";
import { changeGene, type Move, movesFor } from "./moves.js";
import { Scout, type ScoutState } from "./scout.js";
import { TUNING } from "./tuning.js";
import { View } from "./view.js";

/** A move starts beside a gap, from the best for a weighted sum, from an end of the front, or from any member. */
const SITES = 4;
const TRIES = 10;

/** The arms are the moves, then NSGA-II, then the descents. The numbers below stand for the searches that are no arms. */
interface Note {
  arm: number;
  /** This is a move's kind of site, or a descent's place. */
  site: number;
  /** A jump starts from a member with these costs. */
  from?: number[];
}
const SAMPLING = -1;
const SCOUT = -2;
const JUMP = -3;

interface State {
  nsga: NsgaState;
  descents: DescentsState | null;
  scout: ScoutState | null;
  /** This many jumps have been made since one beat the member that it started from. */
  idleJumps: number;
  arms: Bandit;
  sites: Bandit;
  /** Gains shrink by many powers of ten in a run, so each is taken relative to this mean of the latest. */
  usualGain: number;
  /** This many genomes are known or have been proposed, and `out` of them wait for their scores. */
  known: number;
  out: number;
  /** This is the best merit so far. It guides the search for as long as nothing is feasible. */
  leastViolating: number;
}

export class ParetoAuto implements ParetoSearch<Note> {
  readonly roundSize: number;
  private readonly state: State;
  private readonly nsga: Nsga;
  private readonly descents: Descents | undefined;
  private readonly scout: Scout | undefined;
  private readonly moves: Move[];
  /** A view is not saved. Each generation makes its own, so that a restored search has the same one. */
  private seen: { view: View | undefined; generation: number; results: number } | undefined = undefined;

  static schemas(context: StateContext) {
    const arms = movesFor(context.space).length + 2;
    const state = z.object({
      nsga: Nsga.schemas(context).state,
      descents: Descents.suit(context) ? Descents.schema(context) : z.null(),
      scout: Scout.suits(context) ? Scout.schema(context) : z.null(),
      idleJumps: count,
      arms: banditSchema(arms),
      sites: banditSchema(SITES),
      usualGain: z.number(),
      known: count,
      out: count,
      leastViolating: anyNumber,
    }) satisfies z.ZodMiniType<State>;
    return {
      state,
      note: z.object({
        arm: z.union([z.literal([SAMPLING, SCOUT, JUMP]), indexBelow(arms)]),
        site: count,
        from: z.optional(costsSchema(context)),
      }),
    };
  }

  constructor(
    private readonly context: SearchContext,
    saved?: SearchState,
  ) {
    const { plan, random, width } = context;
    const { members } = archiveOf(context);
    this.roundSize = Math.ceil(islandSize(plan.settings) / TUNING.rounds);
    this.moves = movesFor(plan.space);
    this.nsga = new Nsga(context, (saved as State | undefined)?.nsga);
    this.state = (saved as State | undefined) ?? {
      nsga: this.nsga.save(),
      descents: Descents.suit(plan) ? Descents.fresh(width === 1 ? 1 : TUNING.descent.places) : null,
      scout: Scout.suits(plan) ? { run: null, runs: 0, fruitless: 0 } : null,
      idleJumps: 0,
      arms: freshBandit(this.moves.length + 2),
      sites: freshBandit(SITES),
      usualGain: 0,
      known: members.length,
      out: 0,
      leastViolating: FAILED,
    };
    this.descents = this.state.descents ? new Descents(plan, random, this.state.descents) : undefined;
    this.scout = this.state.scout ? new Scout(context, this.state.scout) : undefined;
    if (!saved) for (const { genes, outputs } of members) this.descents?.note(genes, outputs);
  }

  get population(): Population {
    return this.nsga.population;
  }

  propose(): Proposal<Note> | undefined {
    const proposal = this.choose();
    if (proposal) {
      this.state.out++;
      this.state.known++;
    }
    return proposal;
  }

  take(proposal: Proposal<Note>, evaluation: Evaluation): void {
    const { state, moves } = this;
    const { genes, note } = proposal;
    state.out--;
    if (note.arm === SCOUT) this.scout?.take(evaluation);
    else if (note.from) state.idleJumps = this.beats(evaluation, note.from) ? 0 : state.idleJumps + 1;
    else if (note.arm !== SAMPLING) {
      const amount = this.rewardFor(evaluation);
      reward(state.arms, note.arm, amount);
      if (note.arm < moves.length) reward(state.sites, note.site, amount);
      if (note.arm > moves.length) this.descents?.take(note.site, genes, evaluation);
    }
    state.leastViolating = Math.max(state.leastViolating, evaluation.merit);
    if (evaluation.outputs && !evaluation.failure) this.descents?.note(genes, evaluation.outputs);
    if (this.seen) this.seen.results++;
    this.nsga.take(proposal, evaluation);
  }

  admit(genes: Float64Array, merit: number, source: Source, outputs?: Outputs): void {
    this.state.known++;
    if (outputs && merit > FAILED) this.descents?.note(genes, outputs);
    this.nsga.admit(genes, merit, source, outputs);
  }

  save(): State {
    return this.state;
  }

  private choose(): Proposal<Note> | undefined {
    const { state, moves, descents } = this;
    const { plan, random, tracker, width } = this.context;
    const firstSample = descents ? plan.space.length + TUNING.extraSamples : this.roundSize;
    // A round ends early where the search would rather have the results first. A window is always filled.
    const mayWait = width === 0 && state.out > 0;
    if (state.known < firstSample || tracker.champion.merit === FAILED)
      return mayWait && state.known === firstSample ? undefined : this.sample();
    const view = this.view(true);
    const exploring = view && this.explore(view);
    if (exploring) return exploring;
    const arms = moves.length + (descents ? 2 : 1);
    let arm = descents?.opening ? moves.length + 1 : drawArm(state.arms, random, arms);
    if (arm > moves.length) {
      const next = descents?.propose(view);
      if (next) {
        this.nsga.isNew(next.genes);
        return { genes: next.genes, searcher: "model", note: { arm, site: next.place } };
      }
      if (mayWait && state.descents?.running.some(Boolean)) return undefined;
      arm = drawArm(state.arms, random, arms - 1);
    }
    for (let tries = 0; tries < TRIES; tries++) {
      if (arm < moves.length) {
        const site = drawArm(state.sites, random);
        const genes = this.move(moves[arm], site, view);
        if (this.nsga.isNew(genes)) return { genes, searcher: "moves", note: { arm, site } };
        reward(state.arms, arm, 0);
      } else if (this.nsga.parents.length > 0 || !view) break;
      arm = drawArm(state.arms, random, moves.length + 1);
    }
    return { genes: this.nsga.propose().genes, searcher: "nsga2", note: { arm: moves.length, site: 0 } };
  }

  private explore(view: View): Proposal<Note> | undefined {
    const { plan, random, tracker } = this.context;
    const { space } = plan;
    if (space.type === "binary" || space.type === "permutation") return undefined;
    if (tracker.tally.evaluations < TUNING.exploreFrom * space.length) return undefined;
    const scouted = this.scout && random.uniform() < this.scout.share ? this.scout.propose() : undefined;
    if (scouted) return { genes: scouted, searcher: "cmaes", note: { arm: SCOUT, site: 0 } };
    const share = TUNING.jumps.share / (1 + this.state.idleJumps / (TUNING.jumps.halving * space.length));
    if (random.uniform() >= Math.max(TUNING.jumps.least, share)) return undefined;
    const start = view.members[view.besideGap(random)];
    const genes = start.genes.slice();
    changeGene(genes, { space, random });
    return this.nsga.isNew(genes)
      ? { genes, searcher: "moves", note: { arm: JUMP, site: 0, from: start.costs } }
      : undefined;
  }

  private beats({ merit, outputs }: Evaluation, costs: number[]): boolean {
    const { plan } = this.context;
    return outputs !== undefined && merit > scoreFloor(plan) && dominates(costsOf(plan, outputs), costs);
  }

  private sample(): Proposal<Note> {
    const { plan, random } = this.context;
    const genes = new Float64Array(plan.space.length);
    for (let tries = 0; tries === 0 || (!this.nsga.isNew(genes) && tries < TRIES); tries++)
      randomGenome(plan.space, random, genes, 0);
    return { genes, searcher: "sampling", note: { arm: SAMPLING, site: 0 } };
  }

  /** Until something is feasible, a move starts from the least violation, and NSGA-II's parents are its neighbours. */
  private move(move: Move, site: number, view: View | undefined): Float64Array {
    const { plan, random, tracker } = this.context;
    const scope = { space: plan.space, random, generation: 0, progress: 0 };
    if (!view) {
      const { parents } = this.nsga;
      const other = (): Float64Array => parents[random.below(parents.length)]?.genes ?? tracker.champion.genes;
      const genes = tracker.champion.genes.slice();
      move(genes, { ...scope, next: other, other });
      return genes;
    }
    const { members } = view;
    const start = this.startOf(site, view);
    const genes = members[start].genes.slice();
    const next = (): Float64Array => members[view.near(start, 1, random)].genes;
    move(genes, { ...scope, next, other: () => members[view.around(start, random)].genes });
    return genes;
  }

  private startOf(site: number, view: View): number {
    const { plan, random } = this.context;
    if (site === 0) return view.besideGap(random);
    if (site === 1) return view.bestFor(plan.objectives.map(() => -Math.log(random.double())));
    if (site === 3) return random.below(view.members.length);
    const end = random.below(plan.objectives.length);
    return view.bestFor(plan.objectives.map((_, i) => (i === end ? 1 : 1e-3)));
  }

  /** A large front changes little with each result, and takes longer to view, so its view is renewed less often. */
  private view(renew: boolean): View | undefined {
    const { seen } = this;
    const { generation } = this.context.tracker.tally;
    const stale = renew && seen && seen.results > TUNING.renewAfter * (seen.view?.members.length ?? 0);
    if (seen && seen.generation === generation && !stale) return seen.view;
    const { members } = archiveOf(this.context);
    const view = members === seen?.view?.members ? seen.view : members.length > 0 ? View.of(members) : undefined;
    this.seen = { view, generation, results: 0 };
    return view;
  }

  private rewardFor({ merit, outputs }: Evaluation): number {
    const { state } = this;
    const { plan } = this.context;
    const view = this.view(false);
    if (!view) return +(merit > state.leastViolating);
    const gain = outputs && merit > scoreFloor(plan) ? view.gainOf(costsOf(plan, outputs)) : 0;
    // One lucky result must not decide the shares for long.
    const counted = gain > 0 ? Math.min(gain, 1, state.usualGain > 0 ? TUNING.mostReward * state.usualGain : 1) : 0;
    state.usualGain += (counted - state.usualGain) / 50;
    return counted > 0 ? Math.min(TUNING.mostReward, counted / state.usualGain) : 0;
  }
}
