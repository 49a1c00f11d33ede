import fc from "fast-check";
import { expect, test } from "vitest";
import type { Checkpoint } from "../../../actors/checkpoint/checkpoint.js";
import { type KeptEntry, keptEntries, keptKey, mayBeBest, outdated } from "../../../cluster/store/kept.js";

const label = (id: number, merits: number[] | null, final = false) => ({
  ...{ final, island: 0, id, genome: id.toString(16), bytes: 5, merits },
});
const countedUpTo = (evaluations: number) =>
  ({ islands: [{ island: 0, states: [{ tally: { evaluations } }] }] }) as Checkpoint;

test.each([[[-1.5]], [[Number.POSITIVE_INFINITY, 1e-300]], [null]])("a key carries the merits %j", (merits) => {
  expect(keptEntries(["result-1", keptKey(label(7, merits))])).toMatchObject([label(7, merits)]);
});

test("wherever a run ends after its checkpoint, its best has been kept, in any order of arrival", () => {
  const evaluations = fc.array(fc.record({ luck: fc.nat(6), arrival: fc.nat() }), {
    minLength: 1,
    maxLength: 40,
    size: "max",
  });
  fc.assert(
    fc.property(evaluations, fc.nat(), (drawn, cut) => {
      const list = drawn.map(({ luck, arrival }, id) => ({ id, merit: id + luck, arrival }));
      const arrivals = list.toSorted((a, b) => a.arrival - b.arrival);
      const stored: KeptEntry[] = [];
      for (const { id, merit } of arrivals)
        if (mayBeBest(label(id, [merit]), stored)) stored.push({ ...label(id, [merit]), key: "" });
      const counted = cut % list.length;
      const dropped = outdated(stored, { checkpoint: countedUpTo(counted) });
      const left = stored.filter((entry) => !dropped.includes(entry)).map(({ id }) => id);
      const merits = list.map(({ merit }) => merit);
      const bests = merits.map((_, last) => merits.indexOf(Math.max(...merits.slice(0, last + 1))));
      expect(bests.slice(Math.max(0, counted - 1)).filter((id) => !left.includes(id))).toEqual([]);
    }),
  );
});

test("what the search found past its end does not keep out the last local search", () => {
  expect(mayBeBest(label(12, [1], true), [label(11, [2])])).toBe(true);
});

test("with several objectives the whole front stays, and nothing else", () => {
  const stored = [label(0, [1, 1]), label(1, [0, 5]), label(2, [2, 2])].map((entry) => ({ ...entry, key: "" }));
  expect(outdated(stored, { checkpoint: countedUpTo(3) })).toEqual([stored[0]]);
});
