import { join } from "node:path";
import { optimize } from "atoll-ga";
import { loadProblem } from "atoll-ga/cluster";
import { expect, test } from "vitest";
import { exampleFile } from "../../scripts/study/examples-answers.js";
import { scratchFolder } from "../support/scratch.js";

const DATA_NAMES: Record<string, string> = { "change-point": "counts", portfolio: "returns", arima: "series" };

/** Loads an example on a file whose lines are given with spaces between them. */
function loadOn(example: string, lines: string, params = {}) {
  const file = join(scratchFolder({ "own.csv": lines.replaceAll(" ", "\n") }), "own.csv");
  return loadProblem(exampleFile(example), { data: { [DATA_NAMES[example]]: file }, params });
}

test.each([
  ["year,n 2001,5 2002,1 2003,0", {}],
  ["n,year 5,2001 1,2002 0,2003", {}],
  ["n,Jahr,note 5,2001,a 1,2002,b 0,2003,c", {}],
  [",year,n 0,2001,5 1,2002,1 2,2003,0", {}],
  ["year,Count,deaths 2001,5,70 2002,1,12 2003,0,0", {}],
  ["year,deaths,n 2001,70,5 2002,12,1 2003,0,0", { column: "N" }],
])("the counts and their years are found in %j", async (lines, params) => {
  const problem = await loadOn("change-point", lines, params);
  expect(problem.describe?.([0, 0, 1.5])).toMatchObject({ changeAt: "2002", noChange: { mean: 2 } });
});

test.each([
  "month,A,B 2020-01,0.1,0.2 2020-02,-0.1,0.1",
  "A,B,when 0.1,0.2,01.01.2020 -0.1,0.1,01.02.2020",
  "A,B 0.1,0.2 -0.1,0.1",
])("the assets are found in %j", async (lines) => {
  expect((await loadOn("portfolio", lines)).genome).toMatchObject({ names: ["A", "B"] });
});

test.each([
  ["change-point", "year,a,b 2001,5,7 2002,1,2 2003,0,0", 'any of "a", "b": choose a column with --param column=NAME'],
  ["change-point", "year,a,b 2001,5,7 2002,x,2 2003,0,0", 'any of "a", "b"'],
  ["change-point", "year 2001 2002 2003", "only labels"],
  ["change-point", "year,n 2003,5 2002,1 2001,0", "must be sorted, oldest first"],
  ["change-point", "year,n 2001,5 2002,1.5 2003,0", 'column "n", row "2002" is 1.5'],
  ["arima", "date,v 2020-03,5 2020-02,1 2020-01,0", "must be sorted, oldest first"],
  ["arima", "year,v 2001,5 2002,1 2003,0", "must have at least 10"],
  ["portfolio", "month,A,B Jan,0.1,0.2 Feb,0.2,n/a", 'line 3, column "B"'],
  ["portfolio", "month,A,B,C Jan,0.1,0.2,5% Feb,0.2,0.1,2%", 'line 2, column "C"'],
  ["portfolio", "month,A,B Jan,101.5,20.5 Feb,99.5,21.5", "not prices or percentages"],
])("%s refuses %j", async (example, lines, message) => {
  await expect(loadOn(example, lines)).rejects.toThrow(message);
});

test("a share named like a label is still an asset", async () => {
  const problem = await loadOn("portfolio", "date,T,DAY Jan,0.1,0.2 Feb,-0.1,0.1");
  expect(problem.genome).toMatchObject({ names: ["T", "DAY"] });
});

test("a rise from rare counts is within the change-point bounds", async () => {
  const counts = [1, ...new Array(19).fill(0), ...new Array(20).fill(5)];
  const { best } = await optimize(await loadOn("change-point", `n ${counts.join(" ")}`), { seed: 1 });
  expect(best.decoded).toMatchObject({
    changeAt: "21",
    meanBefore: expect.closeTo(0.05),
    meanAfter: expect.closeTo(5),
  });
});
