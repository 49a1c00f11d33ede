// A worker starts here, in a thread or in a process. This file is built as dist/thread.cjs, and runs entry.ts, which
// is built as dist/worker.cjs.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { useUsualPowers } from "../../src/run/native-power.js";
import { importModule } from "../problem/import-module.js";
import { readCodeCache, writeCodeCache } from "./code-cache.js";
import { loadCode, saveCode } from "./code-file.js";

/** Only a problem with a `command` starts processes, so the other workers do not load that module. */
function requireLazily(name: string): unknown {
  return name === "node:child_process" ? new Proxy({}, { get: (_, key) => require(name)[key] }) : require(name);
}

const filename = join(__dirname, "worker.cjs");
const source = readFileSync(filename, "utf8");
// V8 takes only code that was compiled under the same flags, so they are settled first.
useUsualPowers();
const shared = readCodeCache();
const saved = shared ? undefined : loadCode(source);
const script = new Script(source, { filename, cachedData: shared ?? saved });
if (saved && !script.cachedDataRejected) writeCodeCache(() => saved);
script.runInThisContext()(requireLazily, filename, importModule);
const written = writeCodeCache(() => script.createCachedData());
if (written) saveCode(source, written);
