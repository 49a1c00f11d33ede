import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { scratchFolder } from "../../support/scratch.js";

export function writeScript(path: string, body: string): string {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  return path;
}

/** Writes a program that passes for nats-server, and runs `body` in place of serving. */
export function fakeServer(body = "", path: string = join(scratchFolder(), "nats-server")): string {
  return writeScript(path, `if [ "$1" = --version ]; then echo "nats-server: v2.9.10"; exit; fi\n${body}`);
}
