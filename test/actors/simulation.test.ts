import { afterEach, expect, test, vi } from "vitest";
import { Piece } from "../../actors/evaluator/piece.js";
import { optimize, type Problem } from "../../src/index.js";
import { planRun } from "../../src/problem.js";
import { scenario } from "./scenario.js";
import { faultOfSchedule } from "./schedules.js";
import { simulate } from "./simulation.js";

afterEach(() => vi.restoreAllMocks());

test.each([0, 100, 200])("100 schedules of faults from %i on all give the result of optimize", async (first) => {
  for (let seed = first; seed < first + 100; seed++) expect(await faultOfSchedule(seed)).toBeUndefined();
});

test("the simulation can fail: it catches an answer that is entered in the wrong order", async () => {
  const { enter } = Piece.prototype;
  vi.spyOn(Piece.prototype, "enter").mockImplementation(function (this: Piece, answer) {
    enter.call(this, answer.id % 7 === 0 ? { ...answer, merits: answer.merits.toReversed() } : answer);
  });
  let fault: unknown;
  for (let seed = 0; seed < 100 && !fault; seed++) fault = await faultOfSchedule(seed).catch(String);
  expect(fault).toMatch(/another result/);
});

test("a fault counts only if the run has not ended before its epoch", async () => {
  const settings = {
    seed: 1,
    islands: 4,
    population: 48,
    topology: "none",
    migrationInterval: 1,
    generations: 500,
    stall: 3,
  } as const;
  const early: Problem = { ...scenario(1), settings };
  const expected = await optimize(early);
  const failingFrom = (generation: number) => ({ mutationRate: (t: number) => (t >= generation ? 2 : 0.1) });
  for (let seed = 0; seed < 20; seed++) {
    const survived = simulate(planRun(early, failingFrom(expected.generations)), seed).outcome;
    expect(survived).toMatchObject({ result: { best: expected.best, generations: expected.generations } });
    const failed = simulate(planRun(early, failingFrom(expected.generations - 1)), seed).outcome;
    expect(failed).toMatchObject({ reason: expect.stringContaining("mutationRate") });
  }
});
