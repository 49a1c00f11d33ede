// Decides which bits are probed for linkage, and for how long. Probes that pay earn more probes.

import type { Steps } from "../../../evaluation/request.js";
import { sameGenes } from "../../../population/population.js";
import type { Random } from "../../../random/random.js";
import { advance, type Climb, type Peak, type Score } from "../climb.js";
import { answer, enumerate, type Finding, join, look, type Probe, probeOf, questionsOf } from "./probe.js";

const FIRST_PROBES = 3;
/** How many probes each ending earns. A group that is already at its best nearly pays for itself. */
const EARNED = { gained: 3, settled: 0.9 };
const MOST_CREDIT = 30;
/** At first a group is given up beyond this size, and is taken to be whole after this many looks that show nothing. */
const MOST_LINKED = 8;
const LOOKS = 4;
const MOST_THOROUGH = 3;
/** Evaluations between surveys, doubled by each that gains nothing. */
const PAUSE = 1000;
/** Probes that run side by side waste their work when they meet in one group, so each needs this many bits. */
const ROOM = 12;
const UNKNOWN = -1;

export interface Survey {
  probes: Probe[];
  /** Bits that no probe of this survey has reached. */
  waiting: number[];
  credit: number;
  /** Surveys begun since the last gain, and the count of evaluations at which the next may begin. */
  fruitless: number;
  dueAt: number;
  /** The best setting of each finished group. */
  known: Float64Array;
}

export function noSurvey(length: number): Survey {
  return { probes: [], waiting: [], credit: 0, fruitless: 0, dueAt: 0, known: new Float64Array(length).fill(UNKNOWN) };
}

export function beginSurvey(survey: Survey): void {
  if (survey.waiting.length === 0) survey.waiting = [...survey.known.keys()];
  survey.credit = FIRST_PROBES;
  survey.fruitless++;
}

/** Starts as many probes from the `origin` as have been earned, up to `most` at once. */
export function launch(survey: Survey, origin: Peak, most: number, random: Random): void {
  const { probes, waiting } = survey;
  const room = Math.min(most, Math.max(FIRST_PROBES, waiting.length / ROOM));
  for (; survey.credit > 0 && waiting.length > 0 && probes.length < room; survey.credit--) {
    const [start] = waiting.splice(random.below(waiting.length), 1);
    probes.push(probeOf({ genes: origin.genes.slice(), merit: origin.merit }, start, random));
  }
}

export function pause(survey: Survey, evaluations: number): void {
  survey.dueAt = evaluations + PAUSE * 2 ** survey.fruitless;
}

/** The genome with every finished group at its best. */
export function withKnown({ known }: Survey, genes: Float64Array): Float64Array {
  return genes.map((bit, gene) => (known[gene] === UNKNOWN ? bit : known[gene]));
}

/** Bits that another island has improved need no probe here. */
export function skipChanged(survey: Survey, from: Float64Array, to: Float64Array): void {
  survey.waiting = survey.waiting.filter((gene) => from[gene] === to[gene]);
}

/** Takes every probe one step on, and the climb to whatever they find that is better. */
export function* stepSurvey(survey: Survey, climb: Climb, score: Score, floor: number, random: Random): Steps {
  const probes = [...survey.probes];
  const questions = probes.map(questionsOf);
  const scored = yield* score(questions.flat());
  const before = climb.genes;
  for (const genome of scored) if (genome.merit > climb.merit) advance(climb, genome);
  // A better genome from far away may lack the earlier finds.
  const improved = climb.genes === before ? [] : [withKnown(survey, climb.genes)];
  for (const [i, probe] of probes.entries()) {
    const own = scored.splice(0, questions[i].length);
    if (!survey.probes.includes(probe)) continue;
    const finding = answer(probe, own, floor);
    if (goesOn(survey, probe, finding, random)) continue;
    survey.probes = survey.probes.filter((other) => other !== probe);
    if (finding.kind === "linked" || finding.kind === "unmeasurable") continue;
    const best = "genes" in finding ? finding.genes : probe.origin.genes;
    const genes = (improved.at(-1) ?? climb.genes).slice();
    for (const gene of probe.group) genes[gene] = survey.known[gene] = best[gene];
    if (finding.kind === "gained") improved.push(genes);
    reward(survey, probe, finding);
  }
  const fresh = improved.filter((genes) => !sameGenes(genes, 0, climb.genes, 0, genes.length));
  if (fresh.length > 0) for (const genome of yield* score(fresh)) advance(climb, genome);
}

/** Sets the probe its next task, if it has one. Each survey that gains nothing makes the next more thorough. */
function goesOn(survey: Survey, probe: Probe, finding: Finding, random: Random): boolean {
  const thoroughness = Math.min(Math.max(0, survey.fruitless - 1), MOST_THOROUGH);
  if (finding.kind === "linked") {
    grow(survey, probe, finding.gene);
    return probe.group.length <= MOST_LINKED + 2 * thoroughness;
  }
  if (finding.kind !== "nothing") return finding.kind === "pending";
  if (probe.looks >= LOOKS * 2 ** thoroughness) return enumerate(probe);
  look(probe, random);
  return true;
}

/** A probe that holds the bit already is absorbed, with all that it has found. */
function grow(survey: Survey, probe: Probe, gene: number): void {
  const met = survey.probes.find((other) => other.group.includes(gene));
  join(probe, met?.group ?? [gene]);
  survey.probes = survey.probes.filter((other) => other !== met);
  survey.waiting = survey.waiting.filter((other) => other !== gene);
  if (met) survey.credit++;
}

function reward(survey: Survey, { group }: Probe, { kind }: Finding): void {
  // The climb would have found the gain of a single bit.
  const paid = kind === "gained" && group.length > 1;
  survey.credit = Math.min(MOST_CREDIT, survey.credit + (paid ? EARNED.gained : EARNED.settled));
  if (paid) survey.fruitless = 0;
}
