// The logs and files of one evaluation are one blob. Its key says which evaluation that was and how good, so that
// choosing what to keep takes only a list of keys.
import { createHash } from "node:crypto";
import type * as z from "zod/mini";
import type { Checkpoint } from "../../actors/checkpoint/checkpoint.js";
import type { Genes } from "../../src/genome/genome.js";
import type { keptFiles } from "./format-2.js";
import { uniqueId } from "./record.js";

export type KeptFiles = z.infer<typeof keptFiles>;

/** An evaluation keeps its files until this many better ones are certain to count. */
export const KEPT_BESTS = 10;
/** More merits would not fit in a file's name. */
const MOST_MERITS = 16;
const KEY = /^files-(search|final)-(\d+)-(\d+)-([0-9a-f]+)-(\d+)-[0-9a-f]+-([\w-]+)$/;

export interface KeptLabel {
  /** The evaluation came after the search, which may have run past its end and given out the same id. */
  final: boolean;
  island: number;
  id: number;
  /** A digest of the genes stands for the genome. */
  genome: string;
  bytes: number;
  /** There is a merit for each objective, and a failed evaluation has null. An empty list compares with nothing. */
  merits: number[] | null;
}

export interface KeptEntry extends KeptLabel {
  key: string;
}

export function genomeDigest(genes: Genes): string {
  return createHash("sha256").update(JSON.stringify(genes)).digest("hex").slice(0, 16);
}

/** Each key is new, since two workers may score one evaluation, and a blob must never be written twice. */
export function keptKey({ final, island, id, genome, bytes, merits }: KeptLabel): string {
  const packed = Buffer.alloc(8 * (merits?.length ?? 0));
  for (const [i, merit] of merits?.entries() ?? []) packed.writeDoubleBE(merit, 8 * i);
  const rank = merits ? (merits.length > MOST_MERITS ? "many" : packed.toString("base64url")) : "failed";
  return ["files", final ? "final" : "search", island, id, genome, bytes, uniqueId(), rank].join("-");
}

/** Gives the entries that are among a run's keys. */
export function keptEntries(keys: string[]): KeptEntry[] {
  return keys.flatMap((key) => {
    const [, phase, island, id, genome, bytes, rank] = KEY.exec(key) ?? [];
    if (!rank) return [];
    const packed = Buffer.from(rank, "base64url");
    const merits =
      rank === "failed" ? null : Array.from({ length: packed.length >> 3 }, (_, i) => packed.readDoubleBE(8 * i));
    const numbers = { island: Number(island), id: Number(id), bytes: Number(bytes) };
    return [{ key, final: phase === "final", genome, merits, ...numbers }];
  });
}

function isAsGood({ merits: ours }: KeptLabel, { merits: theirs }: KeptLabel): boolean {
  if (!ours || !theirs || ours.length === 0 || ours.length !== theirs.length) return false;
  return ours.every((merit, i) => merit >= theirs[i]);
}

/**
 * Tells whether an evaluation could become a run's best. A run can end at any point of the search's order, so only an
 * earlier evaluation of the same island rules that out, whatever has come in from others.
 */
export function mayBeBest(label: KeptLabel, kept: KeptLabel[]): boolean {
  const { final, island, id } = label;
  return !kept.some((old) => old.final === final && old.island === island && old.id < id && isAsGood(old, label));
}

/** A checkpoint settles which evaluations count. The best genes are known once the run has finished. */
export interface Settled {
  checkpoint: Checkpoint;
  best?: Genes;
}

/** Gives the entries that no end of the run, and no resume, can need any more. */
export function outdated(kept: KeptEntry[], { checkpoint, best }: Settled): KeptEntry[] {
  const counted = new Map(checkpoint.islands.map(({ island, states }) => [island, states[0]?.tally.evaluations ?? 0]));
  const scored = kept.filter(({ merits }) => merits !== null);
  const certain = scored.filter(({ final, island, id }) => (final ? best : id < (counted.get(island) ?? 0)));
  const spared = best && genomeDigest(best);
  return scored.filter((entry) => {
    // A resumed search goes on from its own best, and not from that of the last local search.
    const rivals = entry.final && !best ? [] : certain.filter((other) => entry.final || !other.final);
    const better = rivals.filter((other) => isAsGood(other, entry) && !isAsGood(entry, other));
    const enough = entry.merits?.length === 1 ? KEPT_BESTS : 1;
    return entry.genome !== spared && new Set(better.map(({ genome }) => genome)).size >= enough;
  });
}
