/** Each worker is listed with the numbers of its islands. */
export type Holdings = ReadonlyMap<string, readonly number[]>;

/**
 * Shares out the islands of lost workers, and fills the `newcomers`, moving as few islands as it can. It gives the
 * holdings that change. A worker's islands keep their order, and it gains or loses them at the end.
 */
export function planMoves(
  survivors: Holdings,
  orphans: readonly number[],
  newcomers: readonly string[],
): Map<string, number[]> {
  const changed = new Map<string, number[]>();
  const heldBy = (worker: string): readonly number[] => changed.get(worker) ?? survivors.get(worker) ?? [];
  const workers = [...newcomers, ...survivors.keys()];
  const counts = workers.map((worker) => heldBy(worker).length);
  const least = Math.floor(counts.reduce((sum, count) => sum + count, orphans.length) / workers.length);
  const loose = [...orphans];
  const needed = least * newcomers.length;
  for (let level = Math.max(...counts); level > least && loose.length < needed; level--) {
    for (const worker of survivors.keys()) {
      if (loose.length === needed || heldBy(worker).length !== level) continue;
      loose.push(heldBy(worker)[level - 1]);
      changed.set(worker, heldBy(worker).slice(0, -1));
    }
  }
  for (const worker of newcomers) changed.set(worker, loose.splice(0, least));
  for (let level = 0; loose.length > 0; level++) {
    for (const worker of workers)
      if (loose.length > 0 && heldBy(worker).length === level)
        changed.set(worker, [...heldBy(worker), ...loose.splice(0, 1)]);
  }
  return changed;
}
