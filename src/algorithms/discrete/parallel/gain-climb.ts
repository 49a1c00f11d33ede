import { FAILED, sameGenes } from "../../../population/population.js";
import { markRecent } from "../../duplicates.js";
import type { Proposal, SearchContext } from "../../parallel/search.js";
import { advance, type Individual, keepElite } from "../climb.js";
import type { Climber } from "../climber/climber.js";
import { fade, moveSelector } from "../climber/move-selection.js";
import type { Note } from "./note.js";

/** A gain is forgotten after this many windows of results, or after it has been in this many merges that lost. */
const GAIN_WINDOWS = 2;
const MOST_LOSSES = 2;
const MOST_GAINS = 128;
/**
 * A whole merge joins all the gains that fit together. While at least this share of them has lately beaten the climbing
 * genome, children are bred from a merge before it has its score.
 */
const TRUSTED = 0.7;
const TRUST_RATE = 0.2;
/** At least this share of the merges are whole, so that trust can come back. The others try one or two gains. */
const LEAST_WHOLE_SHARE = 0.25;
/** Under noise the climbing genome is scored again after this many children. */
const RESCORE_EVERY = 16;

/** A child beat its parent by `size`. The same change may also improve the genome that the climb has reached since. */
interface Gain {
  /** This many results had been taken when it was found, which also numbers it. */
  foundAt: number;
  parent: Float64Array;
  child: Float64Array;
  size: number;
  losses: number;
}

export interface GainState {
  /** This numbers the climb in hand. */
  climb: number;
  /** The climbs have taken this many results, and had taken `steppedAt` at their last step up. */
  taken: number;
  steppedAt: number;
  gains: Gain[];
  /** These count the children since the last merge, and since the climbing genome was scored. */
  sinceMerge: number;
  sinceOwn: number;
  /** This share of the whole merges has lately won. */
  trust: number;
  /** Children are bred from this genome while it is in flight. */
  ahead: Float64Array | null;
  /** This is the merit of the last such genome, whose children are the next to come. */
  aheadMerit: number;
}

export function freshGainState(): GainState {
  return {
    climb: 0,
    taken: 0,
    steppedAt: 0,
    gains: [],
    sinceMerge: 0,
    sinceOwn: 0,
    trust: 1,
    ahead: null,
    aheadMerit: FAILED,
  };
}

const same = (a: Float64Array, b: Float64Array): boolean => sameGenes(a, 0, b, 0, a.length);

/**
 * This is the climb with many children in flight. By the time a child turns out to beat its parent, the climb has often
 * moved on. So such gains are kept, and merged into the genome that it has reached.
 */
export class GainClimb {
  constructor(
    readonly state: GainState,
    private readonly climber: Climber,
    private readonly context: SearchContext,
  ) {}

  /** The climb leaves its genome for another, and what is in flight for the old one no longer moves it. */
  moveTo(individual: Individual): void {
    this.climber.moveTo(individual);
    this.beginAnew();
  }

  propose(mayRestart: boolean): Proposal<Note> {
    const { state, climber } = this;
    const { plan, width } = this.context;
    const restarted = mayRestart && climber.restartIfStalled();
    if (restarted) this.beginAnew();
    if (restarted || (plan.settings.noisy && state.sinceOwn >= RESCORE_EVERY)) {
      const { genes } = climber.state.climb;
      state.sinceOwn = 0;
      if (restarted) state.ahead = genes;
      return { genes, searcher: "climb", note: { kind: "own", climb: state.climb } };
    }
    // A wider window holds more merges, and each of them more gains.
    const due = state.gains.length > 0 && state.sinceMerge >= Math.sqrt(width);
    return (due ? this.merge() : undefined) ?? this.child();
  }

  candidate(genes: Float64Array, searcher: string): Proposal<Note> {
    markRecent(this.climber.state.recent, genes);
    return { genes, searcher, note: { kind: "candidate", climb: this.state.climb } };
  }

  take(result: Individual, note: Extract<Note, { climb: number }>): void {
    const { state, climber } = this;
    const { climb, elites } = climber.state;
    const current = note.climb === state.climb;
    state.taken++;
    if (note.kind === "merge" || note.kind === "own") state.aheadMerit = result.merit;
    if (note.kind !== "child" && state.ahead && same(state.ahead, result.genes)) state.ahead = null;
    if (note.kind === "child") this.learn(result, note, current);
    if (!current) {
      if (result.merit > climber.best.merit) keepElite(elites, result);
      return;
    }
    if (note.kind === "merge") this.judge(result, note);
    if (note.kind === "own" && same(climb.genes, result.genes)) climb.merit = result.merit;
    if (note.kind === "child") climb.waited++;
    advance(climb, result);
  }

  private addGain(parent: Individual, child: Individual): void {
    const { gains, taken } = this.state;
    gains.push({
      foundAt: taken,
      parent: parent.genes,
      child: child.genes,
      size: child.merit - parent.merit,
      losses: 0,
    });
    if (gains.length > MOST_GAINS) gains.shift();
  }

  private beginAnew(): void {
    const { state } = this;
    state.climb++;
    state.gains = [];
    state.ahead = null;
  }

  private child(): Proposal<Note> {
    const { state, climber } = this;
    const { climb, moveStatistics } = climber.state;
    const parent = state.ahead ? { genes: state.ahead, merit: Number.NaN } : { genes: climb.genes, merit: climb.merit };
    const genes = new Float64Array(parent.genes.length);
    const move = climber.vary(parent.genes, genes, moveSelector(moveStatistics, this.context.random));
    state.sinceMerge++;
    state.sinceOwn++;
    return { genes, searcher: "climb", note: { kind: "child", climb: state.climb, parent, move } };
  }

  private merge(): Proposal<Note> | undefined {
    const { state } = this;
    const { random, width } = this.context;
    const { neighbourhood } = this.climber;
    const { climb, recent } = this.climber.state;
    state.sinceMerge = 0;
    state.gains = state.gains.filter(
      ({ foundAt, losses }) => losses < MOST_LOSSES && state.taken - foundAt <= GAIN_WINDOWS * width,
    );
    const whole = random.uniform() < Math.max(LEAST_WHOLE_SHARE, state.trust);
    const fitting = state.gains
      .toSorted((a, b) => b.size - a.size || 0)
      .map((gain) => ({ gain, genes: neighbourhood.carryOver(gain.parent, gain.child, climb.genes) }))
      .filter(({ genes }) => genes);
    if (fitting.length === 0) return undefined;
    const chosen = whole
      ? fitting
      : fitting.splice(random.below(1 + random.below(fitting.length)), 1 + random.below(2));
    const winners = chosen.map(({ genes }) => genes as Float64Array);
    const genes =
      winners.length === 1 ? winners[0] : (neighbourhood.mergeAll(climb.genes, winners, random) ?? winners[0]);
    if (same(genes, climb.genes) || markRecent(recent, genes)) return undefined;
    state.ahead = whole && state.trust >= TRUSTED ? genes : null;
    const gains = chosen.map(({ gain }) => gain.foundAt);
    return { genes, searcher: "climb", note: { kind: "merge", climb: state.climb, gains, toBeat: climb.merit, whole } };
  }

  private judge({ merit }: Individual, { gains, toBeat, whole }: Extract<Note, { kind: "merge" }>): void {
    const { state } = this;
    const won = merit > toBeat;
    if (whole) state.trust += TRUST_RATE * (+won - state.trust);
    if (won) return;
    for (const gain of state.gains)
      if (gains.includes(gain.foundAt)) gain.losses += gains.length === 1 ? MOST_LOSSES : 1;
  }

  private learn(child: Individual, note: Extract<Note, { kind: "child" }>, current: boolean): void {
    const { moveStatistics } = this.climber.state;
    const { genes, merit } = note.parent;
    const parent = { genes, merit: Number.isNaN(merit) ? this.state.aheadMerit : merit };
    if (parent.merit === FAILED) return;
    fade(moveStatistics, 1);
    moveStatistics.tries[note.move]++;
    moveStatistics.wins[note.move] += +(child.merit > parent.merit);
    this.climber.neighbourhood.learn?.(parent, [child]);
    if (!current || !(child.merit > parent.merit)) return;
    this.addGain(parent, child);
    // A window's worth of gains counts as one step, as a batch's does.
    if (this.state.taken - this.state.steppedAt < this.context.width) return;
    this.state.steppedAt = this.state.taken;
    this.climber.neighbourhood.stepFrom?.(genes);
  }
}
