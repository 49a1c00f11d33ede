import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { History } from "../../../cluster/history/read.js";
import { HistoryTable } from "../../../cluster/history/table.js";
import { addRun } from "../../../cluster/warm-start/from-run.js";
import { readWarmStart } from "../../../cluster/warm-start/sources.js";
import { planSearch } from "../../../src/problem/plan.js";
import { WarmStartBuilder } from "../../../src/warm-start/builder.js";
import { madeUpRun, outlineFor, scores } from "../../support/journal.js";
import { scratchFolder } from "../../support/scratch.js";

const genome = { type: "real", lower: -10, upper: 10, names: ["width", "height"] };
const NAMED = { genome, objectives: { mass: "maximize" }, subjectTo: { stress: { max: 5 } } };
const UNNAMED = { genome: { type: "real", lower: -10, upper: 10, length: 2 } };

async function fromText(text: string, problem: object = { genome }) {
  const file = join(scratchFolder(), "t.csv");
  writeFileSync(file, text);
  const [warmStart, notes] = await readWarmStart(planSearch(problem, { seed: 1 }), { sources: [file], server: {} });
  return { ...warmStart, notes: notes.join("\n").replaceAll(file, "t.csv") };
}

test.each([
  ["other columns, in any order", "Note,Score,HEIGHT,width\nfirst,3.5,2,1\n,7,4.25,3\n", { genome }],
  ["a title, units and decimal commas", "Trials\n\nwidth (mm);height [mm];fitness\n1;2;3,5\n3;4,25;7\n", { genome }],
  ["a row of units", "width,height,score\nmm,m2,\n1,2,3.5\n3,4.25,7\n", { genome }],
  ["R's row names", '"","width","height","score"\n"1",1,2,3.5\n"2",3,4.25,7\n', { genome }],
  ["genes counted from 1", "x2,x1,fitness\n2,1,3.5\n4.25,3,7\n", UNNAMED],
  ["names for genes that have none", "trial,a,b,score\n1,1,2,3.5\n2,3,4.25,7\n", UNNAMED],
  ["named outputs", "width,height,stress,mass,score\n1,2,0,3.5,9\n3,4.25,5,7,1\n", NAMED],
  ["JSON", '[{"genes":[1,2],"fitness":3.5},{"genes":[3,4.25],"fitness":7}]', { genome }],
  ["edited JSON", '// Ours\n[ /* 1 */ {"genes":[1,2],"fitness":3.5},\n{"genes":[3,4.25],"fitness":7},]', { genome }],
])("a table with %s gives its rows", async (_, text, problem) => {
  const { genes, merits } = await fromText(text, problem);
  expect([...genes, ...merits]).toEqual([3, 4.25, 1, 2, 7, 3.5]);
});

test("rows with no score, with a failed one and beyond the bounds are told apart, and counted", async () => {
  const { notes, causes, suggestions } = await fromText(
    "width,height,score\n1,1,5\n2,2,\n3,3,NA\n4,4,NaN\n5,5,#DIV/0!\n6,6,-Inf\n11,1,9\n1,1,6\n",
  );
  expect([causes, [...suggestions]]).toEqual([
    ["returned NaN", "returned NaN", "returned -Infinity"],
    [2, 2, 3, 3],
  ]);
  expect(notes).toBe(
    "Warm start took 1 scored, 3 failed, 2 to be scored. It left out 1 outside the bounds, 1 repeated.\n" +
      'The first outside the bounds: t.csv row 7, gene "width", is 11, but must be a number from -10 to 10.',
  );
});

test.each([
  ["widht,height,score\n1,2,3\n", { genome }, 'has no column "width": the header on line 1 has "widht"'],
  ["width,height,loss\n1,2,3.5\n", { genome }, 'no column of scores named "fitness" or "score": if "loss" holds them'],
  ["width,height,score\n1,2,3\n1,,3\n", { genome }, 'line 3, column "height": "" is not a number'],
  ["width,height,score\n1,2,3\n1,3,good\n1,4,5\n", { genome }, 'line 3, column "score": "good" is not a number'],
  ["width,height,mass,stres\n1,2,3,4\n", NAMED, 'has no column "stress"'],
  ["x0,x1,x2,score\n1,2,3,4\n", UNNAMED, 'has the column "x2", but the genome has only 2 genes'],
  ['[{"genes":[1,2]}\n{"genes":[3,4]}]', { genome }, "line 2: { needs a comma before it"],
])("the table %j is refused with the cause", async (text, problem, message) => {
  await expect(fromText(text, problem)).rejects.toThrow(message);
});

test("a column of numbers that the problem has no use for is named, since it may have been a gene", async () => {
  const { notes } = await fromText("id,width,depth,height,score,note\n0,1,2,3,4,good\n");
  expect(notes).toContain('The columns ["depth"] of t.csv are no genes');
});

async function fromRunAndCsv(earlier: object, entry: object, problem = earlier) {
  const { repository, record } = await madeUpRun(outlineFor(earlier), [scores([0, 1, 2], entry)]);
  const history = await History.open(repository, record);
  const table = new HistoryTable(history);
  let text = table.csvHeader();
  for await (const row of history) text += table.csvRow(row);
  const plan = planSearch(problem, { seed: 1 });
  const builder = new WarmStartBuilder(plan);
  await addRun(builder, plan, repository, record);
  const fromRun = builder.build();
  expect(await fromText(text, problem)).toMatchObject(fromRun);
  return fromRun;
}

test("a run and its CSV give the same rows, whatever its names and values", async () => {
  const fields = {
    id: { type: "choice", values: [1, "1", '=a,\n"b"', null, "null", [1, 2], "größe", true, "TRUE"] },
    "-seconds": { type: "real", lower: 1e-9, upper: 1, log: true, when: { id: ["1"] } },
  };
  const problem = { genome: { type: "mixed", fields }, objectives: { fitness: "minimize" } };
  const outputs = { fitness: 0.1 + 0.2, id: "007", node: "'=x", "output.a": true, big: Infinity };
  const details = [
    { id: 0, merit: -outputs.fitness, outputs },
    { id: 1, merit: -1, outputs: { fitness: 1 } },
    { id: 2, merit: -Infinity, failure: { kind: "threw", cause: '-threw "x";\ny' } },
  ];
  for (const choices of [
    [0, 1, 2],
    [3, 4, 5],
    [6, 7, 8],
  ]) {
    const genes = Float64Array.from(choices.flatMap((choice) => [choice, -3.3]));
    const found = await fromRunAndCsv(problem, { genes, details });
    expect([0, 2, 4].map((at) => found.genes[at])).toEqual(choices);
    expect(found).toMatchObject({ outputs: [outputs, { fitness: 1 }, null], causes: ['-threw "x";\ny'] });
  }
});

test("genes are matched by name, and the score of one objective never stands for another", async () => {
  const details = [0, 1, 2].map((id) => ({ id, merit: id, outputs: { mass: id, stress: 0 } }));
  const swapped = { ...NAMED, genome: { ...genome, names: ["height", "width"] } };
  expect([...(await fromRunAndCsv(NAMED, { details }, swapped)).genes]).toEqual([1, 2, 1, 1, 1, 0]);
  const { counts } = await fromRunAndCsv(NAMED, { details }, { genome, objectives: { seconds: "minimize" } });
  expect(counts).toMatchObject({ scored: 0, suggested: 3 });
  await expect(fromRunAndCsv(NAMED, { details }, { genome: { ...genome, names: ["width"] } })).rejects.toThrow(
    'run r has the gene "height", which this problem lacks',
  );
});
