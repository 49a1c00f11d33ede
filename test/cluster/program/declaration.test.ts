import { chmodSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { optimize } from "atoll-ga";
import { loadProblem } from "atoll-ga/cluster";
import { expect, test } from "vitest";
import { adaptProgram } from "../../../cluster/program/adapt.js";
import { atoll } from "../../support/atoll.js";
import { scratchFolder } from "../../support/scratch.js";
import { fitnessOf, GENOME, shellProblem } from "./programs.js";

const jsonFile = (content: string | Uint8Array): string => join(scratchFolder({ "p.json": content }), "p.json");

test.each([
  [{ command: "sh score.sh" }, "must be a list of a program and its arguments"],
  [{ command: ["sh score.sh"] }, "no shell is used"],
  [{ command: ["sh", 3] }, "command[1] is 3, but must be a string"],
  [{ command: ["score.sh"] }, 'write "./score.sh"'],
  [{ command: ["./score.sh"] }, "is not executable"],
  [{ command: ["./other.sh"] }, "is not a file beside the problem"],
  [{ command: undefined }, "is missing, but must be the program that scores a genome"],
  [{ fitness: "x" }, "has command and fitness"],
  [{ persistent: "yes" }, "must be true or false"],
  [{ files: ["absent.csv"] }, "absent.csv does not exist"],
  [{ files: ["a/../../b"] }, "within the problem file's folder"],
  [{ files: ["/a"] }, "within the problem file's folder"],
])("%j is refused", async (fields, message) => {
  await expect(loadProblem(shellProblem("", fields).file)).rejects.toThrow(message);
});

test("a missing program is bad input", async () => {
  const { status, stderr } = await atoll(["run", shellProblem("", { command: ["no-such-simulator"] }).file]);
  expect(stderr).toContain('the program "no-such-simulator" is not on the PATH');
  expect(status).toBe(2);
});

test.each([
  ["#!/usr/bin/env no-such-language\n", 'needs "no-such-language"'],
  ["#!/bin/sh\r\n", "Windows line ends"],
])("a script that begins %j is refused", async (script, message) => {
  const { file, folder } = shellProblem(script, { command: ["./score.sh"] });
  chmodSync(join(folder, "score.sh"), 0o755);
  await expect(loadProblem(file)).rejects.toThrow(message);
});

test("a folder that links to itself is refused", async () => {
  const { file, folder } = shellProblem("", { files: ["."] });
  symlinkSync(folder, join(folder, "loop"));
  await expect(loadProblem(file)).rejects.toThrow("is a link to a folder that holds it");
});

test.each(["../x", "/x", "a\\..\\..\\x", "C:\\x"])("a node refuses a shipped file named %s", (name) => {
  const files = [{ name, bytes: Uint8Array.of(), executable: false }];
  expect(() => adaptProgram({ command: ["sh"] }, files)).toThrow("would lie outside its folder");
});

test("optimize says how to load a problem with a command", async () => {
  await expect(optimize({ genome: GENOME, command: ["sh"] })).rejects.toThrow("run() or loadProblem()");
  await expect(optimize({ genome: GENOME, fitness: () => 1, files: [] })).rejects.toThrow("needs a command");
});

test.each([
  ['{\n"goal": "minimize"\n"args": []}', /line 3: "args" needs a comma before it/],
  ['{\n"pattern": "(\\S+)"}', /line 2: .* has a lone backslash/],
  ["[".repeat(200), /nested over 100 levels/],
  ['{\n"goal": minimize\n}', /line 2: /],
  ['{\n"goal": 1,\n"goal": 2\n}', /line 3: the key "goal" is there twice/],
  ["[]", /must be an object/],
  ["", /is empty/],
])("the JSON %j is refused", async (text, message) => {
  await expect(loadProblem(jsonFile(text))).rejects.toThrow(message);
});

test.each(["utf8", "utf16le"] as const)("JSON in %s with a byte-order mark is read", async (encoding) => {
  const text = `\ufeff${JSON.stringify({ genome: GENOME, command: ["echo", "7"] })}\r\n`;
  expect(await (await fitnessOf(jsonFile(Buffer.from(text, encoding))))(1)).toBe(7);
});

test("JSON may have comments, trailing commas and odd spaces, but its strings stay as they are", async () => {
  const text = `// A problem.
    {\u00a0"genome": ${JSON.stringify(GENOME)}, /* The program: */
      "command": ["sh", "-c", "printf %s '//,] /*\u00a0*/' | wc -c", /* , */ ],
    } // The end.`;
  expect(await (await fitnessOf(jsonFile(text)))(1)).toBe(11);
});
