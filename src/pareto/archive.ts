import type { Outputs } from "../outputs.js";
import type { Costs } from "./dominance.js";
import { Grid, mayCover } from "./signature.js";
import { thinned } from "./thinning.js";

/** A member of a front is a feasible genome with its score. It is never changed, so that states can share it. */
export interface Member {
  genes: Float64Array;
  costs: number[];
  outputs: Outputs;
  /** The island got it in this generation, from this search. */
  generation: number;
  foundBy?: string;
}

export interface ArchiveState {
  /** Both lists are in lexical order. */
  members: Member[];
  /** These are the costs of points that were thinned out, end to end. They still keep out what they dominate. */
  dropped: Float64Array;
}

const MOST_GENES = 2_000_000;
const LEAST_SIZE = 20;
/** A front moves, so its grid is fitted anew after this many insertions. */
const REFIT_AFTER = 200;

/** A result's front has at most this many members. */
export function frontSize(objectives: number, genes: number): number {
  return Math.max(LEAST_SIZE, Math.min(objectives === 2 ? 1000 : 300, Math.floor(MOST_GENES / genes)));
}

/** Up to eight islands each keep a whole front. More share that much room. */
export function archiveSize(objectives: number, genes: number, islands: number): number {
  return Math.max(LEAST_SIZE, Math.floor(frontSize(objectives, genes) * Math.min(1, 8 / islands)));
}

/**
 * The non-dominated points of all that was offered, in bounded memory. Of points with equal costs the first stays. At
 * twice its size the archive is thinned to that size, so what it holds depends only on the order of the offers.
 */
export class Archive {
  /** The costs of members and of dropped points stand here together, in lexical order. A dropped one has no member. */
  private cells: Float64Array;
  private entries: (Member | null)[] = [];
  /** From three objectives on, each entry has a signature on this grid. */
  private signatures = new Int32Array(0);
  private grid: Grid | undefined = undefined;
  private sinceFit = 0;
  private held = 0;
  private listed: readonly Member[] | undefined = undefined;
  /** Two objectives need only a binary search, but with more, every point that is remembered slows every offer. */
  private readonly mostDropped: number;

  constructor(
    private readonly width: number,
    private readonly size: number,
    state?: ArchiveState,
  ) {
    this.mostDropped = (width === 2 ? 6 : 2) * size;
    this.cells = new Float64Array(64 * width);
    this.fitGrid();
    if (state) this.restore(state);
  }

  /** The list is in lexical order, and is the same list for as long as nothing changes. */
  get members(): readonly Member[] {
    this.listed ??= this.entries.filter((entry) => entry !== null);
    return this.listed;
  }

  /** Takes the point in unless something covers it. `member` is called only then, so that a refusal copies nothing. */
  offer(costs: Costs, member: () => Member | null): void {
    const place = this.placeOf(costs);
    if (this.covered(costs, place)) return;
    this.insert(costs, member(), place, this.removeCovered(costs, place));
    if (this.held >= 2 * this.size) this.thin();
  }

  save(): ArchiveState {
    const { cells, entries, width } = this;
    const dropped = new Float64Array((entries.length - this.held) * width);
    for (let k = 0, at = 0; k < entries.length; k++)
      for (let i = 0; !entries[k] && i < width; i++) dropped[at++] = cells[k * width + i];
    return { members: [...this.members], dropped };
  }

  private restore({ members, dropped }: ArchiveState): void {
    const add = (costs: Costs, member: Member | null): void => this.insert(costs, member, this.placeOf(costs), 0);
    for (let at = 0; at < dropped.length; at += this.width) add([...dropped.subarray(at, at + this.width)], null);
    for (const member of members) add(member.costs, member);
  }

  /** Counts the entries that come before the point, or equal it. Only those can cover it, and it can cover only the rest. */
  private placeOf(costs: Costs): number {
    const { cells, width } = this;
    let low = 0;
    for (let high = this.entries.length; low < high; ) {
      const middle = (low + high) >> 1;
      let i = 0;
      while (i < width - 1 && cells[middle * width + i] === costs[i]) i++;
      if (cells[middle * width + i] <= costs[i]) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private covered(costs: Costs, place: number): boolean {
    const { cells, width, signatures, grid } = this;
    if (!grid) return place > 0 && cells[2 * place - 1] <= costs[1];
    const { guards } = grid;
    const signature = grid.signatureOf(costs);
    for (let k = place - 1; k >= 0; k--) {
      if (!mayCover(signatures[k], signature, guards)) continue;
      let i = 1;
      while (i < width && cells[k * width + i] <= costs[i]) i++;
      if (i === width) return true;
    }
    return false;
  }

  /** Gathers the entries that the point covers right after its place, as a gap, and says how many they are. */
  private removeCovered(costs: Costs, place: number): number {
    const { cells, entries, width, signatures, grid } = this;
    const count = entries.length;
    let gap = 0;
    if (!grid) {
      for (; place + gap < count && cells[2 * (place + gap) + 1] >= costs[1]; gap++)
        if (entries[place + gap]) this.held--;
      return gap;
    }
    const { guards } = grid;
    const signature = grid.signatureOf(costs);
    for (let k = place; k < count; k++) {
      if (!mayCover(signature, signatures[k], guards)) continue;
      let i = 1;
      while (i < width && cells[k * width + i] >= costs[i]) i++;
      if (i < width) continue;
      if (entries[k]) this.held--;
      cells.copyWithin((place + gap + 1) * width, (place + gap) * width, k * width);
      signatures.copyWithin(place + gap + 1, place + gap, k);
      for (let j = k; j > place + gap; j--) entries[j] = entries[j - 1];
      gap++;
    }
    return gap;
  }

  /** Puts the point in place of the `gap` entries from `place` on. */
  private insert(costs: Costs, member: Member | null, place: number, gap: number): void {
    const { entries, width } = this;
    if ((entries.length + 1) * width > this.cells.length) {
      const larger = new Float64Array(2 * this.cells.length);
      larger.set(this.cells);
      this.cells = larger;
      this.fitGrid();
    } else if (++this.sinceFit >= REFIT_AFTER) this.fitGrid();
    if (this.grid) {
      this.signatures.copyWithin(place + 1, place + gap, entries.length);
      this.signatures[place] = this.grid.signatureOf(costs);
    }
    if (gap !== 1) this.cells.copyWithin((place + 1) * width, (place + gap) * width, entries.length * width);
    for (let i = 0; i < width; i++) this.cells[place * width + i] = costs[i];
    if (gap === 1) entries[place] = member;
    else entries.splice(place, gap, member);
    if (member) this.held++;
    this.listed = undefined;
  }

  private thin(): void {
    const { cells, entries, width } = this;
    const kept = new Set(thinned(this.members, this.size));
    const share = Math.min(1, this.mostDropped / (entries.length - kept.size));
    this.entries = [];
    for (let k = 0, due = 0; k < entries.length; k++) {
      const member = kept.has(entries[k] as Member) ? entries[k] : null;
      if (!member) {
        due += share;
        if (due < 1) continue;
        due--;
      }
      for (let i = 0; i < width; i++) cells[this.entries.length * width + i] = cells[k * width + i];
      this.entries.push(member);
    }
    this.held = kept.size;
    this.listed = undefined;
    this.fitGrid();
  }

  private fitGrid(): void {
    const { cells, entries, width } = this;
    if (width === 2) return;
    this.grid = new Grid(cells, entries.length, width);
    this.sinceFit = 0;
    if (this.signatures.length < cells.length / width) this.signatures = new Int32Array(cells.length / width);
    for (let k = 0; k < entries.length; k++) this.signatures[k] = this.grid.signatureOf(cells, k * width);
  }
}
