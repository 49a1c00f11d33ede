import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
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
