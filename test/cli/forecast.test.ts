import { expect, test } from "vitest";
import type { Progress } from "../../actors/messages/runs.js";
import { Forecast } from "../../cli/output/forecast.js";
import { optimize, type Settings } from "../../src/index.js";

const CALL_SECONDS = 2;
const TICK_SECONDS = 0.1;

/** Gives the progress of a real search, as it would come if each call took two seconds. */
async function played(given: Settings, workers: number, replayed = 0) {
  const problem = {
    genome: { type: "real", length: 4, lower: -5, upper: 5 } as const,
    fitness: ([a, b]: number[]) => -a * a - b * b,
  };
  const { trace, settings } = await optimize(problem, { seed: 1, population: 50, ...given });
  const ends: number[] = [];
  let [now, free] = [(replayed * CALL_SECONDS) / workers, 0];
  const start = now;
  for (const row of trace) {
    if (!settings.parallel) free = 0;
    while (ends.length < row.evaluations) {
      const paid = ends.length >= replayed;
      if (paid && free-- === 0) [now, free] = [now + CALL_SECONDS, workers - 1];
      // A replay takes a few ticks.
      ends.push(paid ? now : start + (0.4 * (ends.length + 1)) / replayed);
    }
  }
  const forecast = new Forecast(settings);
  return Array.from({ length: Math.floor((now - start) / TICK_SECONDS) }, (_, tick) => {
    const seconds = start + tick * TICK_SECONDS;
    const evaluations = ends.filter((end) => end <= seconds).length;
    const generation = trace.filter((row) => row.evaluations <= evaluations).length;
    const progress = { seconds, evaluations, generation, workers, calls: Math.max(replayed, evaluations) } as Progress;
    return { ...forecast.update(progress), since: seconds - start, truth: now - seconds, whole: now };
  });
}

test.each<[Settings, number, number]>([
  [{ generations: 3 }, 1, 0],
  [{ generations: 3 }, 2, 0],
  [{ generations: 10 }, 4, 0],
  [{ generations: 6, algorithm: "de" }, 2, 0],
  [{ maxEvaluations: 120 }, 2, 0],
  [{ maxEvaluations: 5000, generations: 3 }, 2, 0],
  [{ generations: 6, parallel: 16 }, 8, 0],
  [{ generations: 4 }, 2, 80],
  [{ maxEvaluations: 200, parallel: 8 }, 4, 120],
])(
  "from the first evaluation on, the time left is near the truth: %j on %d workers, %d replayed",
  async (settings, workers, replayed) => {
    const moments = (await played(settings, workers, replayed)).filter(({ since }) => since > CALL_SECONDS);
    expect(moments[0].share).toBeGreaterThan(0);
    expect(moments.at(-1)?.share).toBeGreaterThan(0.9);
    // How many individuals a generation changes is up to chance, and that is all that is left to miss near the end.
    for (const { secondsLeft = Number.NaN, truth, whole } of moments)
      expect(Math.abs(secondsLeft - truth)).toBeLessThan(0.15 * truth + 0.06 * whole);
  },
);

test("a resumed run has a time left at once, and its replay does not shorten that to nothing", async () => {
  const moments = await played({ maxEvaluations: 200 }, 2, 100);
  for (const { secondsLeft, truth, rate } of moments.slice(5, 100)) {
    expect(rate).toBeCloseTo(1);
    expect(secondsLeft).toBeCloseTo(truth, -1);
  }
});

test("a time limit that comes first sets the time left, and a run with no limit has none", async () => {
  const { settings } = await optimize({ genome: { type: "binary", length: 2 }, fitness: () => 0 }, { generations: 1 });
  const outlookOf = (limits: object) => {
    const forecast = new Forecast({ ...settings, generations: null, ...limits });
    forecast.update({ seconds: 0, evaluations: 0, calls: 0, generation: 0, workers: 1 } as Progress);
    return forecast.update({ seconds: 10, evaluations: 5, calls: 5, generation: 0, workers: 1 } as Progress);
  };
  expect(outlookOf({ timeLimit: 40, maxEvaluations: 100 })).toMatchObject({ share: 0.25, secondsLeft: 30 });
  expect(outlookOf({ timeLimit: 400, maxEvaluations: 100 })).toMatchObject({ share: 0.05, secondsLeft: 190 });
  expect(outlookOf({})).toEqual({ rate: 0.5 });
});

test("islands that run ahead of the slowest do not lengthen the forecast", async () => {
  const given = { algorithm: "de", islands: 4, population: 40, generations: 40, seed: 1 } as const;
  const { settings } = await optimize(
    { genome: { type: "real", length: 1, lower: 0, upper: 1 }, fitness: () => 0 },
    given,
  );
  const progress = { seconds: 9, evaluations: 640, calls: 640, generation: 4, meanGeneration: 16, workers: 1 };
  expect(new Forecast(settings).update(progress as Progress).evaluations).toEqual({ count: 1600, exact: false });
});

test("the first evaluation speaks for all workers, though the others are still starting", async () => {
  const { settings } = await optimize({ genome: { type: "binary", length: 2 }, fitness: () => 0 }, { generations: 1 });
  const forecast = new Forecast({ ...settings, generations: null, maxEvaluations: 401 });
  forecast.update({ seconds: 0, evaluations: 0, calls: 0, generation: 0, workers: 8 } as Progress);
  const { secondsLeft } = forecast.update({
    seconds: 2,
    evaluations: 1,
    calls: 1,
    generation: 0,
    workers: 8,
  } as Progress);
  expect(secondsLeft).toBeCloseTo(100, -1);
});
