// This file decides which bits are probed for linkage, and for how long. Starting a probe costs one credit, and a probe
// that improves the genome earns several, so probing goes on only while it pays.

import type { Steps } from "../../../evaluation/request.js";
import { sameGenes } from "../../../population/population.js";
import type { Random } from "../../../random/random.js";
import { advance, type Climb, type Individual, type Score } from "../climb.js";
import { answer, enumerate, type Finding, genomesFor, join, look, type Probe, probeOf } from "./probe.js";

const FIRST_PROBES = 3;
/** A probe earns this much credit if it `gained`, or if its group was `settled`, that is, already at its best. */
const EARNED = { gained: 3, settled: 0.9 };
const MOST_CREDIT = 30;
/**
 * In the first round, a probe gives up on a group of more than `MOST_LINKED` bits. It takes its group to be complete
 * after `LOOKS` looks that find no further bit.
 */
const MOST_LINKED = 8;
const LOOKS = 4;
const MOST_THOROUGH = 3;
/** This many evaluations lie between rounds of probes. Each round that gains nothing doubles the wait. */
const PAUSE = 1000;
/** Two probes waste their work if they meet in one group, so at most one runs for each this many waiting bits. */
const ROOM = 12;
const UNKNOWN = -1;

export interface Linkage {
  probes: Probe[];
  /** No probe of this round has reached these bits. */
  waiting: number[];
  credit: number;
  /** These are the rounds begun since the last gain, and the count of evaluations at which the next may begin. */
  fruitless: number;
  dueAt: number;
  /** This holds the best value of each bit that is in a finished group, and `UNKNOWN` for the others. */
  known: Float64Array;
}

export function emptyLinkage(length: number): Linkage {
  return { probes: [], waiting: [], credit: 0, fruitless: 0, dueAt: 0, known: new Float64Array(length).fill(UNKNOWN) };
}

export function beginRound(linkage: Linkage): void {
  if (linkage.waiting.length === 0) linkage.waiting = [...linkage.known.keys()];
  linkage.credit = FIRST_PROBES;
  linkage.fruitless++;
}

/** This starts as many probes from the `origin` as have been earned, up to `most` at once. */
export function startProbes(linkage: Linkage, origin: Individual, most: number, random: Random): void {
  const { probes, waiting } = linkage;
  const room = Math.min(most, Math.max(FIRST_PROBES, waiting.length / ROOM));
  for (; linkage.credit > 0 && waiting.length > 0 && probes.length < room; linkage.credit--) {
    const [start] = waiting.splice(random.below(waiting.length), 1);
    probes.push(probeOf({ genes: origin.genes.slice(), merit: origin.merit }, start, random));
  }
}

export function pause(linkage: Linkage, evaluations: number): void {
  linkage.dueAt = evaluations + PAUSE * 2 ** linkage.fruitless;
}

/** This copies the genome, and sets each group that has been finished to its best known bits. */
export function withKnown({ known }: Linkage, genes: Float64Array): Float64Array {
  return genes.map((bit, gene) => (known[gene] === UNKNOWN ? bit : known[gene]));
}

/** Bits that another island has improved need no probe here. */
export function skipChanged(linkage: Linkage, from: Float64Array, to: Float64Array): void {
  linkage.waiting = linkage.waiting.filter((gene) => from[gene] === to[gene]);
}

/** This scores the next genomes of every probe, and moves the climb to whatever they find that is better. */
export function* stepLinkage(linkage: Linkage, climb: Climb, score: Score, floor: number, random: Random): Steps {
  const probes = [...linkage.probes];
  const asked = probes.map(genomesFor);
  const scored = yield* score(asked.flat());
  const before = climb.genes;
  for (const genome of scored) if (genome.merit > climb.merit) advance(climb, genome);
  // A probe may have hit on a better genome by flipping many bits, which undid the finished groups. They are put back.
  const improved = climb.genes === before ? [] : [withKnown(linkage, climb.genes)];
  for (const [i, probe] of probes.entries()) {
    const own = scored.splice(0, asked[i].length);
    if (!linkage.probes.includes(probe)) continue;
    const finding = conclude(linkage, probe, own, floor, random);
    if (finding?.kind !== "gained") continue;
    const genes = (improved.at(-1) ?? climb.genes).slice();
    for (const gene of probe.group) genes[gene] = finding.genes[gene];
    improved.push(genes);
  }
  const fresh = improved.filter((genes) => !sameGenes(genes, 0, climb.genes, 0, genes.length));
  if (fresh.length > 0) for (const genome of yield* score(fresh)) advance(climb, genome);
}

/** This gives a probe the scores that it asked for. If that ends it with a finished group, it says what was found. */
export function conclude(
  linkage: Linkage,
  probe: Probe,
  scored: readonly Individual[],
  floor: number,
  random: Random,
): Finding | undefined {
  const finding = answer(probe, scored, floor);
  if (goesOn(linkage, probe, finding, random)) return undefined;
  linkage.probes = linkage.probes.filter((other) => other !== probe);
  if (finding.kind === "linked" || finding.kind === "unmeasurable") return undefined;
  const best = "genes" in finding ? finding.genes : probe.origin.genes;
  for (const gene of probe.group) linkage.known[gene] = best[gene];
  reward(linkage, probe, finding);
  return finding;
}

/** This gives the probe its next task, if it has one. Each round that gains nothing makes the next more thorough. */
function goesOn(linkage: Linkage, probe: Probe, finding: Finding, random: Random): boolean {
  const thoroughness = Math.min(Math.max(0, linkage.fruitless - 1), MOST_THOROUGH);
  if (finding.kind === "linked") {
    grow(linkage, probe, finding.gene);
    return probe.group.length <= MOST_LINKED + 2 * thoroughness;
  }
  if (finding.kind !== "nothing") return finding.kind === "pending";
  if (probe.looks >= LOOKS * 2 ** thoroughness) return enumerate(probe);
  look(probe, random);
  return true;
}

/** This adds the bit to the probe's group. If another probe has the bit, that one ends and its whole group is added. */
function grow(linkage: Linkage, probe: Probe, gene: number): void {
  const met = linkage.probes.find((other) => other.group.includes(gene));
  join(probe, met?.group ?? [gene]);
  linkage.probes = linkage.probes.filter((other) => other !== met);
  linkage.waiting = linkage.waiting.filter((other) => other !== gene);
  if (met) linkage.credit++;
}

function reward(linkage: Linkage, { group }: Probe, { kind }: Finding): void {
  // A gain from a single bit earns no reward, since the climb would have found it too.
  const paid = kind === "gained" && group.length > 1;
  linkage.credit = Math.min(MOST_CREDIT, linkage.credit + (paid ? EARNED.gained : EARNED.settled));
  if (paid) linkage.fruitless = 0;
}
