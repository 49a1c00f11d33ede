import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { fromRoot, printTable, verdict } from "./measure.js";

const ON_EXIT = 'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';

/** Writes the reports of two real runs that kept every evaluation, each in a process of its own. */
export function reportSize(): void {
  const cwd = mkdtempSync(fromRoot(".cache/report-"));
  const atoll = (...args: string[]): NodeJS.ResourceUsage => {
    const { status, stderr } = spawnSync(process.execPath, ["--import", ON_EXIT, fromRoot("bin/atoll.js"), ...args], {
      cwd,
      encoding: "utf8",
    });
    if (status !== 0) throw new Error(stderr);
    return JSON.parse(stderr.trim().split("\n").at(-1) as string);
  };
  try {
    const [small, large] = [100_000, 1_000_000].map((rows) => {
      const settings = ["--seed", "1", "--islands", "4", "--generations", "off", "--max-evaluations", String(rows)];
      atoll("run", fromRoot("examples/griewank.ts"), "--name", `r${rows}`, "--history", "all", ...settings);
      const { userCPUTime, systemCPUTime, maxRSS } = atoll("report", `r${rows}`);
      return [(userCPUTime + systemCPUTime) / 1e6, maxRSS / 1000, statSync(join(cwd, `r${rows}.html`)).size / 1e6];
    });
    printTable("atoll report of 10-gene Griewank", [
      ["rows", "processor seconds", "peak MB", "file MB"],
      ["100,000", ...small],
      ["1,000,000", ...large],
      [
        "at most 10 times, 2 times, 3 MB",
        ...[large[0] <= 10 * small[0], large[1] <= 2 * small[1], large[2] < 3].map(verdict),
      ],
    ]);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
