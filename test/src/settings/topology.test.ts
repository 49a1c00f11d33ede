import { expect, test } from "vitest";
import { destinations, sources, TOPOLOGIES } from "../../../src/settings/topology.js";
import { range } from "../genomes.js";

test.each([
  ["ring", 4, 1, [2]],
  ["ring", 4, 3, [0]],
  ["bidirectional-ring", 5, 0, [1, 4]],
  ["bidirectional-ring", 2, 0, [1]],
  ["complete", 4, 2, [0, 1, 3]],
  ["none", 4, 2, []],
  ["torus", 9, 4, [1, 3, 5, 7]],
  ["torus", 12, 3, [0, 2, 7, 11]],
  ["torus", 4, 0, [1, 2]],
  ["torus", 7, 0, [1, 6]],
] as const)("in a %s of %i, island %i sends to %j", (topology, islands, island, expected) => {
  expect(destinations(topology, islands, island)).toEqual(expected);
});

test.each(TOPOLOGIES)(
  "in a %s, each island hears from just those that send to it, and from equally many",
  (topology) => {
    for (let islands = 1; islands <= 20; islands++) {
      for (const island of range(islands)) {
        const senders = range(islands).filter((other) => destinations(topology, islands, other).includes(island));
        expect(sources(topology, islands, island)).toEqual(senders);
        expect(senders).not.toContain(island);
        expect(senders).toHaveLength(sources(topology, islands, 0).length);
      }
    }
  },
);

test.each(TOPOLOGIES.filter((name) => name !== "none"))("in a %s, a migrant can reach every island", (topology) => {
  for (let islands = 1; islands <= 30; islands++) {
    const reached = new Set([0]);
    for (const island of reached) for (const next of destinations(topology, islands, island)) reached.add(next);
    expect(reached.size).toBe(islands);
  }
});
