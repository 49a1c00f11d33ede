// A worker starts here, in a thread or in a process. This file is built as dist/thread.cjs, and runs entry.ts, which
// is built as dist/worker.cjs.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { importModule } from "../problem/import-module.js";
import { readCodeCache, writeCodeCache } from "./code-cache.js";

/** Most workers never call these modules, which take a tenth of a worker's start to load. */
const SELDOM_USED = ["node:child_process", "node:crypto"];

function requireLazily(name: string): unknown {
  return SELDOM_USED.includes(name) ? new Proxy({}, { get: (_, key) => require(name)[key] }) : require(name);
}

const filename = join(__dirname, "worker.cjs");
const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData: readCodeCache() });
script.runInThisContext()(requireLazily, filename, importModule);
writeCodeCache(() => script.createCachedData());
