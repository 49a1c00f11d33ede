import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const fromRoot = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median of each measurement. They take turns, so that a slow spell of the machine falls on all alike. */
export async function alternately(repeats: number, ...measures: (() => number | Promise<number>)[]): Promise<number[]> {
  const samples: number[][] = measures.map(() => []);
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (const [i, measure] of measures.entries()) samples[i].push(await measure());
  }
  return samples.map(median);
}

/** What a script prints as JSON, run in a process of its own so that no other has shaped the compiled code. */
export function inFreshProcess<T>(script: string, argument: unknown, flags: string[] = []): T {
  const args = [...flags, "--import", "tsx", fromRoot(script), JSON.stringify(argument)];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }));
}

/** A child's maxRSS starts at its parent's, so the peak comes from Linux's own count for the new program. */
const ON_EXIT = `data:text/javascript,import fs from "node:fs";
  process.on("exit", () => console.log(JSON.stringify({
    ...process.cpuUsage(),
    kilobytes: fs.readFileSync("/proc/self/status", "utf8").match(/VmHWM:\\s*(\\d+)/)[1],
  })))`;

export interface CommandCost {
  seconds: number;
  processorSeconds: number;
  peakMegabytes: number;
}

/** Runs `atoll` with no server, and gives what it has spent. */
export function measureCommand(args: string[], cwd?: string): CommandCost {
  const began = performance.now();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ["--import", ON_EXIT, fromRoot("bin/atoll.js"), ...args],
    {
      cwd,
      encoding: "utf8",
      env: { ...process.env, ATOLL_SERVER: "" },
    },
  );
  if (status !== 0) throw new Error(`atoll ${args.join(" ")} failed: ${stderr}`);
  const { user, system, kilobytes } = JSON.parse(stdout.trim().split("\n").at(-1) as string);
  return {
    seconds: (performance.now() - began) / 1000,
    processorSeconds: (user + system) / 1e6,
    peakMegabytes: kilobytes / 1024,
  };
}

export function printTable(title: string, rows: (string | number)[][]): void {
  const cells = rows.map((row) =>
    row.map((cell) => (typeof cell === "number" ? String(Number(cell.toPrecision(3))) : cell)),
  );
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  console.log(`\n${title}`);
  for (const row of cells)
    console.log(
      `  ${row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join("  ")
        .trimEnd()}`,
    );
}

/** Says whether a target is met, and makes the script fail if it is not. */
export function verdict(met: boolean): string {
  if (!met) process.exitCode = 1;
  return met ? "met" : "MISSED";
}
