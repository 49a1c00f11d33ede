import { spawnSync } from "node:child_process";
import { run } from "atoll-ga/cluster";
import { expect, test } from "vitest";
import { FlushDetector } from "../../../cluster/program/flush-detector.js";
import { fromRoot } from "../../support/atoll.js";
import { fitnessOf, GENE, shellProblem } from "./programs.js";

const HAS_PYTHON = spawnSync("python3", ["--version"]).status === 0;

function serving(body: string, settings = {}) {
  return shellProblem(`echo $$ >>"$1"; while read line; do ${GENE}; ${body}; done`, { persistent: true, settings });
}

test("one start of the program answers every genome", async () => {
  const { file, notes } = serving("printf '[1] %s\\r\\n' $x");
  const fitness = await fitnessOf(file);
  for (const gene of [3, 1, 4, 1, 5]) expect(await fitness(gene)).toBe(gene);
  expect(notes()).toHaveLength(1);
});

test("a program that dies is started again, and only the genome that kills it fails", async () => {
  const fitness = await fitnessOf(serving("[ $x = 2 ] && echo oops >&2 && exit 4; echo $x; [ $x = 3 ] && exit").file);
  expect(await fitness(1)).toBe(1);
  await expect(fitness(2)).rejects.toThrow(/exited with status 4.*oops/s);
  for (const gene of [3, 3, 4]) expect(await fitness(gene)).toBe(gene);
});

test("a remark before a score fails that genome, and shifts nothing", async () => {
  const fitness = await fitnessOf(serving("[ $x = 2 ] && echo careful; echo $x").file);
  await expect(fitness(2)).rejects.toMatchObject({ message: expect.stringContaining('"careful"'), fatal: false });
  expect(await fitness(3)).toBe(3);
});

test.each(["echo $x; echo $x", "sleep 0.03; echo 0; sleep 0.03; echo $x"])("`%s` ends the run", async (body) => {
  await expect(run(serving(body).file, { workers: 1 })).rejects.toThrow("printed the extra line");
});

test("a program that does not flush ends the run, saying so", async () => {
  const { file } = shellProblem("tr -d '[]'", { persistent: true });
  await expect(run(file, { workers: 1, timeout: 2 })).rejects.toThrow("does not flush");
});

test("a slow program is not accused, even if it answers just as its input closes", async () => {
  const fitness = await fitnessOf(serving("sleep 0.5; echo $x", { timeout: 4 }).file);
  for (const gene of [1, 2]) expect(await fitness(gene)).toBe(gene);
});

test("a slow program that quits when its input closes loses no score", async () => {
  const script = `read line; { sleep 0.5; echo 5; } & read line`;
  const fitness = await fitnessOf(shellProblem(script, { persistent: true, settings: { timeout: 3 } }).file);
  expect(await fitness(1)).toBe(5);
});

test.each([500, 2000, 60_000, Number.POSITIVE_INFINITY])(
  "no steady pace is taken for buffering, with %d ms allowed",
  (timeout) => {
    for (let pace = 1; pace < Math.min(timeout, 100_000); pace *= 1.02) {
      const detector = new FlushDetector(timeout);
      for (let genome = 0; genome < 10; genome++) {
        const wait = detector.waitMs(0);
        if (pace < wait) detector.answeredWithInputOpen();
        else detector.answeredAfterClosing(wait, pace);
        expect(detector.isBuffering).toBe(false);
      }
    }
  },
);

test.skipIf(!HAS_PYTHON)("the Python example forecasts better than repeating last year does", async () => {
  const { best, failures } = await run(fromRoot("examples/python/problem.json"), { seed: 1, generations: 10 });
  expect(failures).toBe(0);
  expect(best.fitness).toBeLessThan(1.35);
});
