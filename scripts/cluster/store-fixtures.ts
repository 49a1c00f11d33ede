// Makes the stored runs of the current format that the tests must open for ever. Run it once for each new format.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { STORE_FORMAT } from "../../cluster/store/seal.js";
import { fromRoot } from "../bench/measure.js";

// Plain arithmetic, so that every CPU gives the same scores. It is slow only while these are being made.
const PROBLEM = `const sleeper = new Int32Array(new SharedArrayBuffer(4));
export default (input) => {
  const centre = input.table("centre", "./centre.csv").numbers("x");
  return {
    genome: { type: "real", length: centre.length, lower: -5, upper: 5 },
    goal: "minimize",
    fitness(x) {
      if (process.env.SLOW) Atomics.wait(sleeper, 0, 0, 10);
      return x.reduce((sum, gene, i) => sum + (gene - centre[i]) * (gene - centre[i]), 0);
    },
    settings: { seed: 1, islands: 2, population: 20, generations: 200 },
  };
};
`;

const target = fromRoot(`test/fixtures/stored/format-${STORE_FORMAT}`);
if (existsSync(target)) throw new Error(`${target} exists, and a released format's runs must never change`);
const cwd = mkdtempSync(join(tmpdir(), "atoll-"));
const bin = fromRoot("bin/atoll.js");
const env = { ...process.env, ATOLL_SERVER: "" };
writeFileSync(join(cwd, "problem.js"), PROBLEM);
writeFileSync(join(cwd, "centre.csv"), "x\n1\n-2\n0.5\n");

function atoll(...args: string[]): Record<string, unknown> {
  const output = execFileSync(process.execPath, [bin, ...args, "--json"], { cwd, env, encoding: "utf8" });
  const { stop, best, generations, evaluations, islands } = JSON.parse(output);
  return { stop, best, generations, evaluations, islands };
}

async function interrupted(name: string, interrupt: (kill: () => void) => void): Promise<void> {
  const child = spawn(process.execPath, [bin, "run", "problem.js", "--name", name], {
    cwd,
    env: { ...env, SLOW: "1" },
  });
  const ended = once(child, "close");
  const folder = join(cwd, ".atoll/runs", name);
  while (!existsSync(folder) || readdirSync(folder).filter((file) => file.startsWith("checkpoint")).length < 2)
    await sleep(100);
  interrupt(() => child.kill("SIGKILL"));
  await ended;
}

const finished = atoll("run", "problem.js", "--name", "finished");
await interrupted("paused", () => atoll("pause", "paused"));
await interrupted("killed", (kill) => kill());
cpSync(join(cwd, ".atoll/runs"), target, { recursive: true });
const resumed = atoll("run", "problem.js", "--generations", "400");
writeFileSync(join(target, "expected.json"), `${JSON.stringify({ finished, resumed })}\n`);
rmSync(cwd, { recursive: true });
