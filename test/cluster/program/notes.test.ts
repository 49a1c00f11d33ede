import { expect, test } from "vitest";
import { adaptProgram } from "../../../cluster/program/adapt.js";
import { notesOn } from "../../../cluster/program/notes.js";
import type { Trial } from "../../../cluster/program/workplace.js";
import type { Problem } from "../../../src/problem/problem.js";
import { atoll } from "../../support/atoll.js";
import { GENOME, shellProblem } from "./programs.js";

const reading = (pattern: string) => ({ read: { m: { pattern } } });

/** Gives the notes on one evaluation by a shell script. */
async function notesFor(script: string, fields: object): Promise<string[]> {
  const files = [{ name: "score.sh", bytes: Buffer.from(script), executable: false }];
  let notes = ["The program was not run."];
  const observe = (trial: Trial) => {
    notes = notesOn(trial, files);
  };
  const problem = adaptProgram({ genome: GENOME, command: ["sh", "score.sh"], ...fields }, files, { observe });
  const context = { random: () => 0.5, signal: new AbortController().signal };
  await Promise.allSettled([(problem as Problem).fitness?.([1], context)]);
  return notes;
}

test.each([
  ["echo m=3.98", reading("m=(\\d+)"), "reads only 3 of 3.98"],
  ["echo m=3.98e+03", reading("m.*(\\S+)"), "reads only 3 of 3.98e+03"],
  ["echo m = -2", reading("m\\D*(\\d+)"), "reads only 2 of -2"],
  ["echo m=3.98", reading("m=([\\d.]+)"), "would not read all of a number such as 1.5e-05"],
  ["echo 'm   =  3'", reading("m = (\\S+)"), 'with any spacing, as "m\\\\s*=\\\\s*(\\\\S+)"'],
  ["echo M=3", reading("m=([^ ]+)"), 'in any case, as "(?i)m=([^ ]+)"'],
  ["exit 1", { args: [">", "out.txt"] }, 'No shell is used, so the program gets ">"'],
  ["exit 1", { args: ["-b in.cir"] }, 'gets "-b in.cir" as one argument'],
  ["cat models.lib", {}, "held only score.sh. List in files"],
])("`%s` with %j gets one note", async (script, fields, note) => {
  expect(await notesFor(script, fields)).toEqual([expect.stringContaining(note)]);
});

test.each([
  ["echo m=-3.98e+03", reading("m=(\\S+)")],
  ["echo m=3.98 dB", reading("m=([-+.\\deE]+)")],
  ["echo m=3.50.", reading("m=(\\S+)\\.")],
  ["echo step-12", reading("step-(\\d+)")],
  ["echo 1.2502.500-3.750", reading("^.{5}(.{5})")],
  ["echo 1", { args: ["<none>", "-t a title"] }],
  ["echo diverged", reading("m = (\\S+)")],
])("`%s` with %j gets none", async (script, fields) => {
  expect(await notesFor(script, fields)).toEqual([]);
});

test("a number that a pattern reads without its exponent is a failed score", async () => {
  const { status, stdout, stderr } = await atoll([
    "check",
    shellProblem("echo m=3.98e-05", reading("m=([\\d.]+)")).file,
  ]);
  expect(status).toBe(1);
  expect(stdout + stderr).toContain(
    "left 3.98e-05 in standard output, of which the pattern /m=([\\d.]+)/ of m reads only 3.98",
  );
});

test("check says when the program is given a template in place of the file that it fills in", async () => {
  const fields = { templates: { "in.dat": "deck.tpl" }, args: ["deck.tpl"] };
  const { stdout } = await atoll(["check", shellProblem("echo 1", fields, { "deck.tpl": "{{x0}}" }).file]);
  expect(stdout).toMatch(/\nnote +The program is given the template deck.tpl, .* Give it in.dat instead.\n$/);
});
