import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { mutation } from "../../../src/index.js";
import { contextFor, couples, range, SEEDED } from "../genomes.js";

const orders = (items: number[]): number[][] =>
  items.length < 2 ? [items] : items.flatMap((item, i) => orders(items.toSpliced(i, 1)).map((rest) => [item, ...rest]));

/** The items from `i` to `j`, taken out and put back at each other place. */
function moved(x: number[], i: number, j: number): number[][] {
  const rest = x.toSpliced(i, j - i + 1);
  return range(rest.length + 1)
    .filter((to) => to !== i)
    .map((to) => rest.toSpliced(to, 0, ...x.slice(i, j + 1)));
}

const replaced = (x: number[], i: number, items: number[]) => x.toSpliced(i, items.length, ...items);

/** What each mutation can make of `x` with the places `i <= j`. */
const DEFINITIONS: Record<string, (x: number[], i: number, j: number) => number[][]> = {
  inversion: (x, i, j) => (i < j ? [replaced(x, i, x.slice(i, j + 1).reverse())] : []),
  insertion: (x, i, j) => (i === j ? moved(x, i, i) : []),
  swap: (x, i, j) => (i < j ? [x.with(i, x[j]).with(j, x[i])] : []),
  displacement: moved,
  scramble: (x, i, j) => orders(x.slice(i, j + 1)).map((items) => replaced(x, i, items)),
};

describe.each(Object.keys(DEFINITIONS))("%s", (name) => {
  const defined = (x: number[]) =>
    new Set(range(x.length).flatMap((j) => range(j + 1).flatMap((i) => DEFINITIONS[name](x, i, j).map(String))));

  test("makes only the change that defines it", () => {
    const property = fc.property(couples("permutation", 2, name === "scramble" ? 5 : 9), ({ a, context }) =>
      defined(a).has(`${mutation(name)(a, context)}`),
    );
    fc.assert(property, SEEDED);
  });

  test.each([2, 3, 4])("can make every such change to %i items", (length) => {
    const [mutate, context] = [mutation(name), contextFor({ type: "permutation", length })];
    expect(new Set(range(3000).map(() => `${mutate(range(length), context)}`))).toEqual(defined(range(length)));
  });
});
