import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { atoll, fromRoot, startAtoll } from "../support/atoll.js";
import { problemFile, scratchFolder } from "../support/scratch.js";

const CHANGE_POINT = fromRoot("examples/change-point.ts");
const GRIEWANK = fromRoot("examples/griewank.ts");
const LINE = `genome: { type: "real", length: 1, lower: 0, upper: 1 }`;

test("the summary has the settings, the reason to stop, the genes by name and each island's best", async () => {
  const { status, stdout } = await atoll(["run", CHANGE_POINT, "--islands", "4", "--seed", "1"]);
  expect(status).toBe(0);
  for (const part of [
    /seed +1\n/,
    /4 islands of 25/,
    /stopped +(no island gained|it reached its last generation)/,
    /Best solution: -168\.86/,
    /tau +41\.\d+/,
    / 3 +-168\.86/,
  ]) {
    expect(stdout).toMatch(part);
  }
});

test("--json prints one value and nothing else, whatever the fitness logs", async () => {
  const file = problemFile(
    `{ ${LINE}, fitness(x) { console.log("hello"); process.stdout.write("there"); return x[0] > 0.5 ? Infinity : 0; } }`,
  );
  const { stdout, stderr } = await atoll(["run", file, "--json", "--generations", "2"]);
  expect(JSON.parse(stdout)).toMatchObject({ format: 1, best: { fitness: Number.POSITIVE_INFINITY } });
  expect(stderr).toContain("hello\nthere");
});

test("flags win over the problem's settings, and take parameters as JSON", async () => {
  const flags = ["--islands", "2", "--generations", "off", "--max-evaluations", "1e3", "--noisy", "--target", "-1"];
  const { stdout } = await atoll([
    "run",
    GRIEWANK,
    ...flags,
    "--selection",
    '{"name":"tournament","k":5}',
    "--param",
    "genes=3",
    "--json",
  ]);
  expect(JSON.parse(stdout)).toMatchObject({
    genome: { length: 3 },
    settings: { islands: 2, generations: null, noisy: true, target: -1, selection: { name: "tournament", k: 5 } },
    evaluations: 1000,
  });
});

test("the first failure is shown once, with the genome and the user's file and line", async () => {
  const file = problemFile(
    `{ ${LINE}, fitness(x) {\n if (x[0] < 0.3) throw new Error("too \\x1b[2Jlow");\n return x[0]; } }`,
  );
  const { status, stdout, stderr } = await atoll(["run", file, "--islands", "2"]);
  expect(status).toBe(0);
  expect(stderr.match(/First failed.*/g)).toEqual([
    expect.stringContaining(`threw Error: too \\u001b[2Jlow (at ${file}:2)`),
  ]);
  expect(stdout).toMatch(/of which \d+ failed/);
});

test.each([
  [
    "throws on the whole first population",
    `() => { throw new Error("no licence"); }`,
    /whole first population failed.*no licence/,
  ],
  ["returns a string", `() => "3"`, /returned "3", but must return a number/],
  ["never gives a valid score", "() => NaN", /no genome got a valid score/],
])("a fitness that %s fails the run with status 1", async (_, fitness, message) => {
  const { status, stdout, stderr } = await atoll([
    "run",
    problemFile(`{ ${LINE}, fitness: ${fitness} }`),
    "--islands",
    "3",
  ]);
  expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
  expect(stderr).toMatch(message);
});

test("a time limit ends a billion generations, with plain progress lines on the way", async () => {
  const { status, stdout, stderr } = await atoll([
    "run",
    GRIEWANK,
    "--generations",
    "1e9",
    "--time-limit",
    "2.5",
    "--json",
  ]);
  expect(status).toBe(0);
  expect(JSON.parse(stdout).stop).toBe("time");
  expect(stderr).toMatch(
    /^[\d,]+\/~[\d,]+ evals \| .* left \| best \S+ \| [\d,.]+\/s \| generation [\d,]+\/1,000,000,000$/m,
  );
});

test("Ctrl-C prints the best so far and leaves no process, even with a worker stuck in its fitness", async () => {
  const fitness = `(x) => { if (++calls === 3000) { console.log("stuck"); for (;;); } Atomics.wait(cell, 0, 0, 0.1); return x[0]; }`;
  const file = problemFile(
    `{ ${LINE}, fitness: ${fitness} }`,
    "let calls = 0; const cell = new Int32Array(new SharedArrayBuffer(4));",
  );
  const command = startAtoll(["run", file, "--islands", "4", "--generations", "1e9", "--json"]);
  await command.says("stuck");
  process.kill(-command.pid, "SIGINT");
  const { status, stdout } = await command.ended;
  expect(status).toBe(130);
  expect(JSON.parse(stdout)).toMatchObject({ stop: "stopped", best: { fitness: expect.any(Number) } });
  await expect.poll(() => spawnSync("pgrep", ["-g", String(command.pid), "-r", "R,S,D"]).status).toBe(1);
});

test.runIf(process.platform === "linux")("a terminal gets a progress bar", () => {
  const command = `"${process.execPath}" "${fromRoot("bin/atoll.js")}" run "${GRIEWANK}" --generations 1e9 --time-limit 1`;
  const env = { ...process.env, TERM: "xterm", ATOLL_SERVER: "" };
  const { stdout } = spawnSync("script", ["-qec", `stty cols 120; ${command}`, "/dev/null"], {
    cwd: scratchFolder(),
    env,
    encoding: "utf8",
  });
  expect(stdout).toMatch(/█+░+ \S+ evals \| .* left \| best /);
});
