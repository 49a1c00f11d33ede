import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { verdictsOf } from "../../../report/speedup/advice.js";
import { analyse } from "../../../report/speedup/analysis.js";
import { toCsv } from "../../../report/speedup/csv.js";
import { cellsOf, designStudy } from "../../../report/speedup/design.js";
import { estimateSeconds } from "../../../report/speedup/estimate.js";
import type { Design, StudyRecord } from "../../../report/speedup/format.js";

/** Makes a study whose runs took these seconds, by workers and repeat. */
function study(times: Record<number, number[]>, changes: Partial<Design> = {}): StudyRecord {
  const design: Design = {
    ...{ problem: null, modes: ["master-slave"], pauses: [0.01], workers: Object.keys(times).map(Number) },
    ...{ repeats: times[1].length, settings: { seed: 1 }, params: {}, place: "here", digest: null, ...changes },
  };
  const runs = cellsOf(design)
    .map((cell) => ({ ...cell, seconds: times[cell.workers][cell.repeat], rounds: Math.ceil(10 / cell.workers) }))
    .filter(({ seconds }) => seconds !== undefined)
    .map((run) => ({ ...run, evaluations: 10, callSeconds: 0.01, roundsUnlimited: 1 }));
  return { format: 1, kind: "speedup", design, pilot: null, runs };
}

test("speedup is the ratio of mean times, and stands beside its ceiling and the paper's f", () => {
  const { complete, series } = analyse(study({ 1: [9, 11], 4: [3, 5] }));
  expect(complete).toBe(true);
  expect(series[0]).toMatchObject({ paperF: 0.0695, ceiling: 10, fit: { f: expect.closeTo(0.2) } });
  expect(series[0].points[1]).toEqual({
    ...{ workers: 4, repeats: 2, seconds: 4, deviation: Math.SQRT2 },
    ...{ speedup: 2.5, efficiency: 0.625, ceiling: 10 / 3 },
  });
});

test("a study that is half done compares runs of the same seeds", () => {
  const { complete, series } = analyse(study({ 1: [10, 30], 2: [5] }));
  expect([complete, series[0].points[1].speedup]).toEqual([false, 2]);
});

test("the paper's f is left out of a design that is not the paper's", () => {
  for (const change of [{ pauses: [0.02] }, { settings: { seed: 1, population: 500 } }]) {
    expect(analyse(study({ 1: [2], 2: [1] }, change)).series[0].paperF).toBeNull();
  }
});

test.each([
  [{ 1: [8], 2: [4], 4: [2.5] }, /^All 4 workers are worth having.*more may be too\.$/],
  [{ 1: [8], 10: [1] }, /^All 10 workers.*little to do\.$/],
  [{ 1: [8], 2: [4], 4: [3.9] }, /^2 workers are worth having.*4 give only a speedup of 2\.1/],
  [{ 1: [8], 2: [9] }, /^One worker is enough/],
])("one sentence says how many workers are worth having: %j", (times, sentence) => {
  expect(analyse(study(times)).series[0].worthHaving?.sentence).toMatch(sentence);
});

test("only a fitness that computes, or slows down, is warned of too few cores", () => {
  const record = study({ 1: [8], 4: [4] }, { problem: "mine.ts", pauses: [null] });
  const warnings = (cores: number | null) => analyse({ ...record, pilot: { serialSeconds: 8, cores } }).warnings;
  expect(warnings(2)).toEqual([expect.stringContaining("4 workers on 2 cores")]);
  expect([warnings(4), warnings(null)]).toEqual([[], []]);
  record.runs[1].callSeconds *= 2;
  expect(warnings(null)).toEqual([expect.stringContaining("2.0 times as long on 4 workers")]);
});

test("a file's name stays text in a spreadsheet, and a negative f stays a number", () => {
  const csv = toCsv(analyse(study({ 1: [10], 2: [4] }, { problem: '=SUM(1,"2").ts' })));
  expect(parse(csv, { columns: true, cast: true })[1]).toMatchObject({
    problem: `'=SUM(1,"2").ts`,
    speedup: 2.5,
    f: expect.closeTo(-0.2),
  });
});

test("the default design is estimated at minutes, and the paper's at days", async () => {
  const estimate = async (paper: boolean) => {
    const { design } = await designStudy({ paper });
    return estimateSeconds({ format: 1, kind: "speedup", design, pilot: null, runs: [] }, cellsOf(design)) ?? 0;
  };
  expect(Math.round((await estimate(false)) / 60)).toBeOneOf([3, 4]);
  expect(Math.round((await estimate(true)) / 86_400)).toBeOneOf([12, 13]);
});

test.each([
  [{ 1: [8, 8.1, 7.9], 2: [4, 4.1, 4.05], 4: [2.5, 2.4, 2.6] }, null],
  // Seeds that differ in their work are no noise, as long as each has the same speedup.
  [{ 1: [4, 8, 16], 2: [2, 4, 8] }, null],
  [
    { 1: [8, 8, 8], 2: [4, 4, 4], 4: [2.6, 3.4, 4.2] },
    expect.stringMatching(/^Noise decides.* on 4 workers.*as well be 2\./),
  ],
  [{ 1: [8], 2: [4] }, expect.stringContaining("One repeat")],
  [{ 1: [0.02, 0.02], 2: [0.01, 0.01] }, expect.stringContaining("takes only 0.02 s")],
])("a verdict comes with a doubt only where noise could turn it: %j", (times, doubt) => {
  expect(analyse(study(times)).series[0].doubt).toEqual(doubt);
});

test("where the searches differ, the time to the score leads, and a run that never reaches it is counted", () => {
  const record = study({ 1: [8, 8, 8], 2: [4, 4, 4], 4: [2, 2, 2] }, { problem: "p.ts", pauses: [null] });
  const times: Record<number, (number | null)[]> = { 1: [6, 6, 6], 2: [3, null, 2], 4: [1, null, null] };
  for (const run of record.runs)
    Object.assign(
      run,
      { secondsToScore: times[run.workers][run.repeat] },
      run.workers > 1 && { parallel: 2 * run.workers },
    );
  const report = analyse(record);
  expect(verdictsOf(report.series[0])).toEqual([
    "One worker reaches its best score in 6.0 s, and 2 workers reach that score in 3.0 s: 2.0 times as fast.",
    expect.stringMatching(/^By evaluations alone: all 4 workers/),
  ]);
  expect(report.series[0].doubt).toContain("0.0 to 3.0 times as fast");
  expect(parse(toCsv(report), { columns: true, cast: true }).slice(1)).toMatchObject([
    { parallel: 4, reached_score: 2, seconds_to_score: 3, speedup_to_score: 2 },
    { parallel: 8, reached_score: 1, seconds_to_score: "", speedup_to_score: "" },
  ]);
});
