// A worker starts here, in a thread or in a process. This file is built as dist/thread.cjs, and runs entry.ts, which
// is built as dist/worker.cjs.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { importModule } from "../problem/import-module.js";
import { readCodeCache, writeCodeCache } from "./code-cache.js";

/** Only a problem with a `command` starts processes, so the other workers do not load that module. */
function requireLazily(name: string): unknown {
  return name === "node:child_process" ? new Proxy({}, { get: (_, key) => require(name)[key] }) : require(name);
}

const filename = join(__dirname, "worker.cjs");
const script = new Script(readFileSync(filename, "utf8"), { filename, cachedData: readCodeCache() });
script.runInThisContext()(requireLazily, filename, importModule);
writeCodeCache(() => script.createCachedData());
