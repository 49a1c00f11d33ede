import { expect, test } from "vitest";
import { firstCheckpoint } from "../../actors/checkpoint/resume.js";
import { EpochTracker } from "../../actors/supervisor/epoch-tracker.js";
import { Horizon } from "../../actors/supervisor/horizon.js";
import { freshTally } from "../../src/evaluation/tracker.js";
import { ON_TARGET, OUT_OF_EVALUATIONS, STALLED } from "../../src/islands/stop-rules.js";

const INTERVAL = 5;

/** `report` says that an island has ended a generation, and gives the verdict that follows. */
function scenario(islands) {
  const epochs = new EpochTracker(firstCheckpoint(islands).islands);
  const report = (island, generation, more = {}) => {
    const tally = { ...freshTally(), generation, evaluations: 10 * generation };
    epochs.enter({ island, reached: Math.floor(generation / INTERVAL), flagChanges: [], tally, ...more });
    return epochs.judge();
  };
  const throwIn = (island, generation) =>
    report(island, generation - 1, {
      error: { epoch: Math.ceil(generation / INTERVAL), generation, message: `island ${island} threw` },
    });
  return { epochs, report, throwIn };
}

/** Each pair is an epoch, and the stop flags that hold from it on. */
const flags = (...pairs) => ({ flagChanges: pairs.map(([epoch, stopFlags]) => ({ epoch, stopFlags })) });

test("the judged epoch follows the slowest island, and a late report does not take it back", () => {
  const { epochs, report } = scenario(2);
  const judgedAfter = (island, generation) => report(island, generation) ?? epochs.judged;
  expect([judgedAfter(0, 20), judgedAfter(1, 10), judgedAfter(1, 5), judgedAfter(1, 30)]).toEqual([0, 2, 2, 4]);
});

test("the run ends at the first epoch that meets a stop rule, even if a later one is reported first", () => {
  const { report } = scenario(2);
  expect(report(0, 20, flags([4, ON_TARGET]))).toBeUndefined();
  expect(report(1, 15, flags([2, ON_TARGET]))).toEqual({ epoch: 2, stop: "target" });
});

test("a run stalls only in an epoch in which all its islands are stalled", () => {
  const { report } = scenario(2);
  report(0, 30, flags([1, STALLED], [2, 0], [5, STALLED]));
  expect(report(1, 30, flags([2, STALLED]))).toEqual({ epoch: 5, stop: "stall" });
});

test("an island that has spent its budget holds up no other", () => {
  const { epochs, report } = scenario(2);
  report(0, 3, { reached: Number.POSITIVE_INFINITY, ...flags([1, OUT_OF_EVALUATIONS]) });
  expect(report(1, 15)).toBeUndefined();
  expect(epochs.judged).toBe(3);
});

test("a new term judges again from the committed epoch, and keeps the tallies", () => {
  const { epochs, report } = scenario(2);
  for (const island of [0, 1]) report(island, 20);
  epochs.restart(1);
  report(0, 15);
  expect(epochs.judged).toBe(1);
  report(1, 10);
  expect(epochs.judged).toBe(2);
  expect(epochs.entries.map(({ tally }) => tally.generation)).toEqual([20, 20]);
});

test("of several errors, that of the lowest generation and then island fails the run, in any order of arrival", () => {
  const generations = [4, 3, 3];
  for (const order of ["012", "021", "102", "120", "201", "210"]) {
    const { throwIn } = scenario(3);
    expect(() => {
      for (const island of [...order].map(Number)) throwIn(island, generations[island]);
    }).toThrow("island 1 threw");
  }
});

test("an error waits only for the generations that come before it", () => {
  const { report, throwIn } = scenario(3);
  throwIn(1, 3);
  report(2, 2);
  report(0, 2);
  expect(() => report(0, 3)).toThrow("island 1 threw");
});

test("an island's generation counts for an error even if its count of evaluations has dropped", () => {
  const { report, throwIn } = scenario(2);
  report(0, 1, { tally: { ...freshTally(), generation: 1, evaluations: 90 } });
  throwIn(1, 2);
  expect(() => throwIn(0, 3)).toThrow("island 1 threw");
});

test("an error does not count if a stop rule ends the run in an earlier epoch", () => {
  const { report, throwIn } = scenario(2);
  throwIn(0, 6);
  expect(report(1, 5, flags([1, ON_TARGET]))).toEqual({ epoch: 1, stop: "target" });
});

test("the horizon stays past the judged epoch and never moves back, when a quick run turns slow", () => {
  const horizon = new Horizon(0, 0, 0);
  for (const [judged, now] of [
    [4, 1],
    [30, 2],
    [31, 60_000],
    [250, 9e6],
    [286, 9e7],
  ]) {
    const before = horizon.epoch;
    horizon.advance(judged, now);
    expect(horizon.epoch).toBeGreaterThanOrEqual(Math.max(before, judged + 1));
  }
  expect(horizon.epoch).toBe(290);
});
