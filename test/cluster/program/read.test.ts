import { optimize } from "atoll-ga";
import { loadProblem, run } from "atoll-ga/cluster";
import { expect, test } from "vitest";
import { atoll } from "../../support/atoll.js";
import { fitnessOf, GENE, GENOME, shellProblem } from "./programs.js";

const READ = { read: { mass: { file: "out.txt", pattern: "MASS =\\s*(\\S+)" } } };
const DIVERGING = `read line; ${GENE}; [ $((x % 3)) = 0 ] || echo "MASS = $x" >out.txt`;

test.each([
  ["MASS = 1\\r\\nMASS =  0.25D+01\\r\\n", 2.5],
  ["\\260 MASS = 0.25-100", 0.25e-100],
  ["MASS = NaN", Number.NaN],
])("the last match in %j is the score", async (text, score) => {
  expect(await (await fitnessOf(shellProblem(`printf '${text}' >out.txt`, READ).file))(1)).toBe(score);
});

test.each([
  ["echo diverged", /wrote no out.txt, which the pattern \/MASS =\\s\*\(\\S\+\)\/ of mass needs.*\n {2}diverged$/],
  ["echo none >out.txt", /left nothing in out.txt that matches the pattern \/MASS/],
  ["echo 'MASS = *****' >out.txt", /left "\*+" in out.txt where the pattern .* needs a number/],
  ["mkfifo out.txt", /made no ordinary file of out.txt/],
  ["echo 'MASS = 1' >out.txt; echo in $PWD; exit 2", /exited with status 2; its standard output ends:\n {2}in \.$/],
])("`%s` is a failed score", async (script, message) => {
  const fitness = await fitnessOf(shellProblem(script, READ).file);
  await expect(fitness(1)).rejects.toMatchObject({ message: expect.stringMatching(message), fatal: false });
});

test("a group may be named as in Python", async () => {
  const read = { mass: { pattern: "m=(?P<kg>\\S+)" } };
  expect(await (await fitnessOf(shellProblem("echo m=2", { read }).file))(1)).toBe(2);
});

test("a run warns once of a pattern that reads only a part of a number", async () => {
  const { file } = shellProblem("echo m=1.5", { read: { mass: { pattern: "m=(\\d+)" } } });
  const { stderr } = await atoll(["run", file, "--workers", "1", "--population", "4", "--generations", "1"]);
  expect(stderr.match(/The pattern of mass reads only 1 of 1.5/g)).toHaveLength(1);
});

test("a model that writes no output where it diverges gets a failed score, on any number of workers", async () => {
  const settings = { seed: 1, population: 8, generations: 2 };
  const { best, trace, failures } = await optimize({ genome: GENOME, fitness: ([x]) => (x % 3 ? x : null) }, settings);
  expect(failures).toBeGreaterThan(0);
  const { file } = shellProblem(`${DIVERGING}; cut -c 8- out.txt`);
  expect(await run(file, { ...settings, workers: 2 })).toMatchObject({ best, trace, failures });
});

test.each([
  ["reuseFolder", DIVERGING, { reuseFolder: true }],
  [
    "a persistent program",
    `while ${DIVERGING.replace("; ", " && ")}; [ -n "$line" ]; do echo done; done`,
    { persistent: true },
  ],
  ["an old one among the files", DIVERGING, { files: ["."], reuseFolder: true }],
  ["an old one that an argument names", `${DIVERGING}; cat out.txt`, { args: ["out.txt"] }],
])("an earlier output is not read with %s", async (_, script, fields) => {
  const fitness = await fitnessOf(shellProblem(script, { ...READ, ...fields }, { "out.txt": "MASS = 99" }).file);
  expect(await fitness(2)).toBe(2);
  await expect(fitness(3)).rejects.toThrow("out.txt");
  expect(await fitness(4)).toBe(4);
});

test.each([
  [{ read: { a: { pattern: "(a)" }, b: { pattern: "(b)" } } }, "needs objectives"],
  [{ ...READ, objectives: { mas: "minimize" } }, 'objectives names "mas", but read has no such output; did you mean'],
  [{ ...READ, objectives: { mass: "minimize" }, subjectTo: { stress: { max: 1 } } }, 'subjectTo names "stress"'],
  [{ read: { a: { pattern: "A = \\S+" } } }, "with parentheses around the value"],
  [{ read: { a: { pattern: "A = (" } } }, "(unterminated group)"],
  [{ read: { file: "out.txt", pattern: "(a)" } }, "must be the outputs by name"],
  [{ read: { a: { file: "../out", pattern: "(a)" } } }, "within the program's folder"],
  [{ templates: { "/etc/in": "score.sh" } }, "within the program's folder"],
  [{ templates: { "{{x0}}.dat": "score.sh" } }, "must be a fixed name"],
  [{ templates: { "score.sh": "in.dat" } }, "the file to write comes first"],
  [{ keep: ["../*"] }, "within the program's folder"],
  [{ args: ["--a", 3] }, "args[1] is 3, but must be a string"],
  [{ args: ["-a", "{{x1}}"] }, "args[1]: {{x1}} names no gene; the genes are x0"],
  [{ args: ["{{x0}}"], persistent: true }, "gets its arguments before any genome"],
])("%j is refused", async (fields, message) => {
  await expect(loadProblem(shellProblem("", fields).file)).rejects.toThrow(message);
});
