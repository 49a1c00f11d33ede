import fc from "fast-check";
import { expect, test } from "vitest";
import { Champion } from "../../../src/population/champion.js";
import { FAILED } from "../../../src/population/population.js";
import { range, SEEDED } from "../genomes.js";

const genomesOf = (champion: Champion) => champion.save().genomes.map(([gene]) => gene);

test("the champion is the first with the best merit, then its distinct ties, with or without a restore", () => {
  const entries = fc.array(fc.tuple(fc.nat(5), fc.constantFrom(FAILED, Number.NaN, -1, 0, 2), fc.boolean()), {
    size: "medium",
  });
  const property = fc.property(entries, (history) => {
    let champion = new Champion(1);
    history.forEach(([gene, merit, restore], i) => {
      champion.consider(Float64Array.of(99, gene), 1, merit, i + 1);
      if (restore) champion = new Champion(1, champion.save());
    });
    const valid = history.filter(([, merit]) => merit > FAILED);
    const best = Math.max(...valid.map(([, merit]) => merit));
    const winners = valid.filter(([, merit]) => merit === best);
    expect(champion.save()).toMatchObject({ merit: best, generation: history.indexOf(winners[0]) + 1 });
    expect(genomesOf(champion)).toEqual([...new Set(winners.map(([gene]) => gene))]);
  });
  fc.assert(property, SEEDED);
});

test("the first 100 ties are kept, and a better genome clears them", () => {
  const champion = new Champion(1);
  for (const gene of range(150)) champion.consider(Float64Array.of(gene), 0, 1, 1);
  expect(genomesOf(champion)).toEqual(range(101));
  for (const gene of [7, 8]) champion.consider(Float64Array.of(gene), 0, 2, 2);
  expect(genomesOf(champion)).toEqual([7, 8]);
});

test("the champion and its saved state are safe from later changes", () => {
  const [champion, genes] = [new Champion(1), Float64Array.of(1)];
  champion.consider(genes, 0, 1, 1);
  const state = champion.save();
  champion.consider(genes.fill(2), 0, 1, 2);
  expect(state.genomes).toEqual([Float64Array.of(1)]);
  expect(genomesOf(champion)).toEqual([1, 2]);
});

test("a champion's merit is sole only until another genome ties with it", () => {
  const champion = new Champion(1);
  const soleAfter = (gene, merit) => {
    champion.consider(Float64Array.of(gene), 0, merit, 1);
    return champion.soleMerit;
  };
  expect([soleAfter(1, 5), soleAfter(1, 5), soleAfter(2, 5), soleAfter(3, 6)]).toEqual([5, 5, undefined, 6]);
});
