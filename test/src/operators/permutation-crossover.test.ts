import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { crossover } from "../../../src/index.js";
import { contextFor, couples, range, SEEDED } from "../genomes.js";

/** A textbook child: it has the keeper's items at the `kept` places, and the rest from the donor. */
type Definition = (keeper: number[], donor: number[], kept: number[]) => number[];

const ox: Definition = (keeper, donor, kept) => {
  const afterSegment = range(keeper.length).map((i) => (i + kept[kept.length - 1] + 1) % keeper.length);
  const rest = afterSegment.map((i) => donor[i]).filter((item) => !kept.includes(keeper.indexOf(item)));
  return keeper.map((item, i) => (kept.includes(i) ? item : rest[afterSegment.indexOf(i)]));
};

const pmx: Definition = (keeper, donor, kept) => {
  const mapped = (item: number): number =>
    kept.includes(keeper.indexOf(item)) ? mapped(donor[keeper.indexOf(item)]) : item;
  return keeper.map((item, i) => (kept.includes(i) ? item : mapped(donor[i])));
};

const pbx: Definition = (keeper, donor, kept) => {
  const rest = donor.filter((item) => !kept.includes(keeper.indexOf(item)));
  return keeper.map((item, i) => (kept.includes(i) ? item : (rest.shift() as number)));
};

const cx: Definition = (keeper, donor, kept) => keeper.map((item, i) => (kept.includes(i) ? item : donor[i]));

const segments = (a: number[]) =>
  range(a.length).flatMap((start) => range(a.length - start).map((n) => range(n + 1).map((i) => start + i)));
const subsets = (a: number[]) => range(2 ** a.length).map((mask) => range(a.length).filter((i) => (mask >> i) & 1));

/** The places of the first, third, fifth... cycle on which the parents differ. */
function oddCycles(a: number[], b: number[]): number[][] {
  const cycles: number[][] = [];
  for (const start of range(a.length)) {
    if (a[start] === b[start] || cycles.flat().includes(start)) continue;
    const cycle = [start];
    for (let i = a.indexOf(b[start]); i !== start; i = a.indexOf(b[i])) cycle.push(i);
    cycles.push(cycle);
  }
  return [cycles.filter((_, i) => i % 2 === 0).flat()];
}

test("the definitions here give the children that are worked out in textbooks", () => {
  const a = [1, 2, 3, 4, 5, 6, 7, 8, 9];
  const b = [4, 5, 2, 1, 8, 7, 6, 9, 3];
  const c = [4, 1, 2, 8, 7, 6, 9, 3, 5];
  expect(ox(a, b, [3, 4, 5, 6])).toEqual([2, 1, 8, 4, 5, 6, 7, 9, 3]);
  expect(pmx(b, a, [3, 4, 5, 6])).toEqual([4, 2, 3, 1, 8, 7, 6, 5, 9]);
  expect(cx(a, c, oddCycles(a, c)[0])).toEqual([1, 2, 3, 4, 7, 6, 9, 8, 5]);
  expect(pbx(a.slice(0, 8), [2, 4, 6, 8, 7, 5, 3, 1], [1, 2, 5])).toEqual([4, 2, 3, 8, 7, 6, 5, 1]);
});

describe.each([
  ["order", ox, segments, 12],
  ["partially-matched", pmx, segments, 12],
  ["cycle", cx, oddCycles, 20],
  ["position", pbx, subsets, 7],
])("%s", (name, child, choices, longest) => {
  const textbook = (a: number[], b: number[]) =>
    new Set(choices(a, b).map((kept) => `${[child(a, b, kept), child(b, a, kept)]}`));

  test("gives a textbook pair of children, also when it is used again", () => {
    const property = fc.property(couples("permutation", 1, longest), ({ a, b, context }) => {
      const cross = crossover(name);
      return textbook(a, b).has(`${cross(a, b, context)}`) && textbook(b, a).has(`${cross(b, a, context)}`);
    });
    fc.assert(property, SEEDED);
  });

  test("can give every textbook pair", () => {
    const [a, b] = [range(6), [3, 5, 4, 0, 1, 2]];
    const [cross, context] = [crossover(name), contextFor({ type: "permutation", length: 6 })];
    expect(new Set(range(2000).map(() => `${cross(a, b, context)}`))).toEqual(textbook(a, b));
  });
});
