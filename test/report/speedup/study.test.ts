import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { StudyOptions } from "../../../report/speedup/options.js";
import { runStudy } from "../../../report/speedup/study.js";
import { scratchFolder } from "../../support/scratch.js";

test.each<[object, string]>([
  [{ workers: [2, 0] }, "--workers is 0, but must be a whole number"],
  [{ workers: [1] }, "goes beyond 1"],
  [{ workers: [32] }, "too small for as many islands"],
  [{ pauses: ["soon"] }, '--pause is "soon", but must be a number of seconds'],
  [{ modes: ["fast"] }, '--mode is "fast", but must be "master-slave" or "islands"'],
  [{ repeats: 1.5 }, "--repeats is 1.5"],
  [{ file: "mine.ts", paper: true }, "--paper is for the paper's fitness"],
  [{ params: { cap: "8" } }, "--param is for a problem file"],
  [{ settings: { islands: 4 } }, "one island a worker"],
  [{ settings: { timeLimit: 5 } }, "every run would take the same time"],
  [{ settings: { generations: false } }, "would never end"],
  [{ settings: { elitism: 20 } }, "settings.elitism is 20"],
  [{ out: "results/" }, '--out is "results/"'],
])("bad input is refused before anything is written: %j", async (options, message) => {
  const folder = scratchFolder();
  await expect(runStudy({ out: join(folder, "study"), ...(options as StudyOptions) })).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(message),
  });
  expect(readdirSync(folder)).toEqual([]);
});

test.each(["study.json", "study.csv"])("a %s that is no study is left alone, even by --fresh", async (name) => {
  const folder = scratchFolder({ [name]: '{"mine":1}' });
  await expect(runStudy({ out: join(folder, "study"), fresh: true })).rejects.toThrow("is no study");
  expect(readFileSync(join(folder, name), "utf8")).toBe('{"mine":1}');
});
