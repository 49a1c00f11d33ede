import { readFileSync } from "node:fs";
import fc from "fast-check";
import seedrandom from "seedrandom";
import { expect, test } from "vitest";
import { tourLength } from "../../examples/tsp/distances.js";
import { tourImprover } from "../../examples/tsp/improve.js";
import { readTsplib } from "../../examples/tsp/tsplib.js";
import { HAS_DATA, NO_DATA, sharedFile } from "../../scripts/study/examples-answers.js";

const points = (rows: string, type = "EUC_2D", count = 3): string =>
  `TYPE: TSP\nDIMENSION: ${count}\nEDGE_WEIGHT_TYPE: ${type}\nNODE_COORD_SECTION\n${rows}\nEOF\n`;
const matrix = (format: string, weights: string): string =>
  `DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: ${format}\nEDGE_WEIGHT_SECTION\n${weights}`;
const TRIANGLE = "1 0 0\n2 10 1\n3 0 30";

test.each([
  ["EUC_2D", 10],
  ["CEIL_2D", 11],
  ["ATT", 4],
])("%s rounds as TSPLIB does", (type, distance) => {
  expect(readTsplib(points(TRIANGLE, type), "f").distances[1]).toBe(distance);
});

test.each([
  ["FULL_MATRIX", "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0"],
  ["UPPER_ROW", "1 2 3\n4 5\n6"],
  ["LOWER_ROW", "1 2 4 3 5 6"],
  ["UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"],
  ["LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"],
  ["UPPER_COL", "1 2 4 3 5 6"],
  ["LOWER_COL", "1 2 3 4 5 6"],
  ["UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"],
  ["LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"],
])("%s gives the same matrix", (format, weights) => {
  expect(readTsplib(matrix(format, weights), "f").distances.join("")).toBe("0123104524063560");
});

test.each([
  [points("1 0 0\n2 1 1"), "f line 4: the section has 2 cities, but DIMENSION is 3"],
  [points(`${TRIANGLE}\n4 1 1`), "line 8: a city is numbered 4"],
  [points("1 0 0\n1 1 1\n3 2 2"), "line 6: city 1 is given a second time"],
  [points("1 0 0\n2 1,5 1\n3 2 2"), 'line 6: "1,5" is not a number'],
  [points("1 0 0 0\n2 1 1 1\n3 2 2 2"), "line 5: a city has 4 numbers"],
  [points("1 0 0\n2 -120.3 40\n3 2 2", "GEO"), "GEO needs a latitude and then a longitude"],
  [points(TRIANGLE, "MAN_2D"), 'line 3: EDGE_WEIGHT_TYPE is "MAN_2D"'],
  [points(TRIANGLE, "EUC_2D", 85900), "from 3 to 5000"],
  [points(TRIANGLE).replace("TSP", "ATSP"), 'line 1: TYPE is "ATSP"'],
  [points(`${TRIANGLE}\nFIXED_EDGES_SECTION\n1 2\n-1`), "FIXED_EDGES_SECTION is not supported"],
  [points(TRIANGLE).repeat(2), "comes after EOF"],
  [matrix("UPPER_ROW", "1 2 3 4 5"), "has 5 numbers, but UPPER_ROW of 4 has 6"],
  [matrix("FULL_MATRIX", "0 1 2 3\n9 0 4 5\n2 4 0 6\n3 5 6 0"), "line 6: city 2 to 1 is 9"],
  ["x,y\n1,2", "is not a TSPLIB keyword"],
  ["", "f has no DIMENSION"],
])("a faulty file is refused with its place (%#)", (text, message) => {
  expect(() => readTsplib(text, "f")).toThrow(message);
});

test("the local search gives a tour that is no longer, and its kicks never make it worse", () => {
  const place = fc.tuple(fc.nat(50), fc.nat(50));
  fc.assert(
    fc.property(fc.array(place, { minLength: 3, maxLength: 40, size: "max" }), (places) => {
      const rows = places.map(([x, y], i) => `${i + 1} ${x} ${y}`).join("\n");
      const cities = readTsplib(points(rows, "EUC_2D", places.length), "f");
      const start = [...places.keys()];
      const [settled, kicked] = [0, 20].map((kicks) => tourImprover(cities, kicks)(start, seedrandom("1")));
      expect(kicked.toSorted((a, b) => a - b)).toEqual(start);
      expect(tourLength(cities, settled)).toBeLessThanOrEqual(tourLength(cities, start));
      expect(tourLength(cities, kicked)).toBeLessThanOrEqual(tourLength(cities, settled));
    }),
    { numRuns: 300 },
  );
});

test.for(Object.entries({ att48: 10628, ulysses22: 7013, gr24: 1272, bays29: 2020, bayg29: 1610 }))(
  "the shortest tour of %s is the published one",
  ([name, optimum], { skip }) => {
    skip(!HAS_DATA, NO_DATA);
    const cities = readTsplib(readFileSync(sharedFile(`tsplib/${name}.tsp`), "utf8"), name);
    const tour = tourImprover(cities, 3000)([...new Array(cities.count).keys()], seedrandom("1"));
    expect(tourLength(cities, tour)).toBe(optimum);
  },
);
