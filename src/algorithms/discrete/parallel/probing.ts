import { scoreFloor } from "../../../population/feasibility.js";
import { sameGenes } from "../../../population/population.js";
import { markRecent } from "../../duplicates.js";
import type { Proposal, SearchContext } from "../../parallel/search.js";
import type { Individual } from "../climb.js";
import type { Climber } from "../climber/climber.js";
import { genomesFor } from "../linkage/probe.js";
import { beginRound, conclude, type Linkage, pause, startProbes, withKnown } from "../linkage/schedule.js";
import type { GainClimb } from "./gain-climb.js";
import type { Note } from "./note.js";

/** A round begins with a probe for each so many places in the window, if that is more than usual. */
const WIDTH_A_FIRST_PROBE = 8;

/** A probe's step waits for `count` scores. The probe is known by the bit that it started from. */
interface Step {
  number: number;
  bit: number;
  count: number;
  scored: Individual[];
}

export interface ProbingState {
  steps: Step[];
  begun: number;
}

/** This is linkage learning in which each probe takes its next step as soon as it has its own scores. */
export class Probing {
  constructor(
    private readonly state: ProbingState,
    private readonly linkage: Linkage,
    private readonly climber: Climber,
    private readonly climb: GainClimb,
    private readonly context: SearchContext,
  ) {}

  get active(): boolean {
    return this.linkage.probes.length > 0;
  }

  /** This begins a round of probes if one is due, and gives their first genomes. */
  beginIfDue(): Proposal<Note>[] {
    const { linkage, climber } = this;
    const { tracker, width } = this.context;
    if (this.active || tracker.tally.evaluations < linkage.dueAt || climber.state.climb.untried > 0) return [];
    // The last flips may still be in flight.
    if (climber.state.climb.waited < Math.min(width, linkage.known.length)) return [];
    beginRound(linkage);
    linkage.credit = Math.max(linkage.credit, width / WIDTH_A_FIRST_PROBE);
    if (climber.best !== climber.state.climb) this.climb.moveTo(climber.best);
    return this.nextSteps();
  }

  /** This takes a probe's score, and gives the genomes that are wanted next. */
  take(result: Individual, number: number): Proposal<Note>[] {
    const { state, linkage } = this;
    const { plan, random } = this.context;
    const { climb } = this.climber.state;
    const better = result.merit > climb.merit;
    if (better) this.climb.take(result, { kind: "candidate", climb: this.climb.state.climb });
    const step = state.steps.find((each) => each.number === number);
    let gained = false;
    if (step && step.scored.push(result) === step.count) {
      state.steps = state.steps.filter((other) => other !== step);
      const probe = linkage.probes.find(({ group }) => group[0] === step.bit);
      gained = !!probe && conclude(linkage, probe, step.scored, scoreFloor(plan), random)?.kind === "gained";
    }
    // A probe may have hit on a better genome by flipping many bits, which undid the finished groups. They are put
    // back.
    const improved = better || gained ? withKnown(linkage, climb.genes) : climb.genes;
    const fresh = !sameGenes(improved, 0, climb.genes, 0, improved.length);
    return [...(fresh ? [this.climb.candidate(improved, "linkage")] : []), ...(step ? this.nextSteps() : [])];
  }

  private nextSteps(): Proposal<Note>[] {
    const { state, linkage, climber } = this;
    const { tracker, random, width } = this.context;
    startProbes(linkage, climber.state.climb, Math.max(1, width / 2), random);
    pause(linkage, tracker.tally.evaluations);
    // A probe that another has absorbed needs no more scores.
    state.steps = state.steps.filter(({ bit }) => linkage.probes.some(({ group }) => group[0] === bit));
    const idle = linkage.probes.filter(({ group }) => !state.steps.some(({ bit }) => bit === group[0]));
    return idle.flatMap((probe) => {
      const genomes = genomesFor(probe);
      const number = state.begun++;
      state.steps.push({ number, bit: probe.group[0], count: genomes.length, scored: [] });
      return genomes.map((genes): Proposal<Note> => {
        markRecent(climber.state.recent, genes);
        return { genes, searcher: "linkage", note: { kind: "probe", step: number } };
      });
    });
  }
}
