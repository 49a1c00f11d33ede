import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { scratchFolder } from "../../support/scratch.js";
import { fitnessOf, shellProblem } from "./programs.js";

const FILES = { "data/a": "1\n", "data/deep/b": "2\n", "deck.tpl": "{{x0}}\n" };
const FIELDS = { files: ["data"], templates: { "case/in.dat": "deck.tpl" } };
const LOOK =
  'echo $( (find . | sort; ls -l data/a | cut -c 1-10; cat data/a data/deep/b case/in.dat) | cksum | cut -d " " -f 1)';

test.each([
  "echo 7 >data/a",
  "cp -p data/a was; echo 7 >data/a; touch -r was data/a",
  "chmod 755 data/a",
  "rm -r data/deep",
  "mv data/a data/c; mv data/deep/b data/a",
  "mkdir -p new/sub; touch new/sub/x data/deep/y; chmod 555 new/sub data/deep",
  "touch \"data/$(printf '\\377')\"",
  "rm -r data case; ln -s OUTSIDE data; ln -s OUTSIDE case",
  'rm -r "$PWD"',
])("`%s` does not spoil the next evaluation", async (harm) => {
  const outside = scratchFolder({ precious: "" });
  const fitness = await fitnessOf(shellProblem(`${LOOK}; ${harm.replaceAll("OUTSIDE", outside)}`, FIELDS, FILES).file);
  const first = await fitness(1);
  expect([await fitness(1), await fitness(1)]).toEqual([first, first]);
  expect(readdirSync(outside)).toEqual(["precious"]);
});

test("a file that the program leaves alone is not copied again", async () => {
  const { file, notes } = shellProblem('ls -l --full-time -c data/a | cksum >>"$1"; sleep 0.02; echo 1', FIELDS, FILES);
  const fitness = await fitnessOf(file);
  for (const gene of [1, 2]) await fitness(gene);
  expect(notes().slice(0, 2)).toEqual(notes().slice(2));
});

test.each([
  [{}, 1],
  [{ reuseFolder: true }, 2],
])("with %j the second evaluation sees %d lines", async (fields, lines) => {
  const fitness = await fitnessOf(shellProblem("echo >>seen; wc -l <seen", fields).file);
  await fitness(1);
  expect(await fitness(2)).toBe(lines);
});
