import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, statSync } from "node:fs";
import { basename } from "node:path";
import { fromRoot } from "./measure.js";

/** Compiles a program against pagmo and gives its path, or says what is missing and gives undefined. */
export function compileWithPagmo(source: string, flags: string[] = []): string | undefined {
  const program = fromRoot(`.cache/${basename(source, ".cpp")}`);
  if (existsSync(program) && statSync(program).mtimeMs > statSync(fromRoot(source)).mtimeMs) return program;
  mkdirSync(fromRoot(".cache"), { recursive: true });
  const libraries = ["-lpagmo", "-lboost_serialization", "-ltbb", "-pthread"];
  const args = ["-O2", "-std=c++17", "-I/usr/include/eigen3", fromRoot(source), "-o", program, ...libraries];
  if (spawnSync("g++", [...flags, ...args], { stdio: "ignore" }).status === 0) return program;
  console.error("pagmo is left out: it needs `apt-get install g++ libpagmo-dev`.");
  process.exitCode = 1;
  return undefined;
}

export function runPagmo(program: string, ...args: (number | string)[]): string {
  return execFileSync(program, args.map(String), { encoding: "utf8" });
}
