import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FIRST_COLUMNS } from "../../../report/speedup/csv.js";
import { cellsOf, designStudy } from "../../../report/speedup/design.js";
import type { StudyOptions } from "../../../report/speedup/options.js";
import { describePlace } from "../../../report/speedup/place.js";
import { runStudy } from "../../../report/speedup/study.js";
import { atoll, fromRoot } from "../../support/atoll.js";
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
  [{ settings: { parallel: 4 } }, "settings.parallel is 4, but must be at least 8"],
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

// The study knows its problem by a hash of the bundle, so a new setting or stored field must leave that hash as it was.
test("a study that the first release saved goes on", async () => {
  const saved = JSON.parse(readFileSync(fromRoot("test/fixtures/speedup/0.1.0.json"), "utf8"));
  const design = { ...saved.design, place: (await describePlace({})).name };
  const folder = scratchFolder({
    // The hash covers this text to the byte.
    "j.json":
      '{"genome":{"type":"real","length":2,"lower":0,"upper":1},"command":["echo","1"],"settings":{"generations":1,"population":4}}\n',
    "study.csv": `${FIRST_COLUMNS}\n`,
    "study.json": JSON.stringify({ ...saved, design, runs: saved.runs.slice(0, 1) }),
  });
  const args = ["speedup", "j.json", "--out", "study", "--workers", "1,2", "--repeats", "1", "--json"];
  const { status, stdout, stderr } = await atoll(args, { cwd: folder });
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout).runs).toMatchObject([saved.runs[0], { workers: 2, evaluations: 4 }]);
});

test("a study of an earlier auto opens if it is whole, and is never continued", async () => {
  const out = join(scratchFolder(), "study");
  const options: StudyOptions = {
    out,
    modes: ["master-slave"],
    workers: [2],
    repeats: 1,
    settings: { algorithm: "auto" },
  };
  const { autoVersion, ...design } = (await designStudy(options)).design;
  const counts = { seconds: 1, evaluations: 1, callSeconds: 1, rounds: 1, roundsUnlimited: 1 };
  const runs = cellsOf(design).map((cell) => ({ ...cell, ...counts }));
  const save = (some: object[]) =>
    writeFileSync(`${out}.json`, JSON.stringify({ format: 1, kind: "speedup", design, pilot: null, runs: some }));
  save(runs.slice(0, 1));
  await expect(runStudy(options)).rejects.toThrow(
    `times of version 1 of "auto", and this atoll has version ${autoVersion}`,
  );
  save(runs);
  expect((await runStudy(options)).report).toMatchObject({
    complete: true,
    runs,
    design: expect.not.objectContaining({ autoVersion }),
  });
});
