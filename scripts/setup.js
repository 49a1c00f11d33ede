// Brings a checkout up to date: packages, the build and, with its flags, what the tests need.
// This script runs before any package is installed, so it imports none.
import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { ensureChromium } from "./chromium.js";
import { ensureProgram } from "./debian.js";
import { ensureOtherNode } from "./other-node.js";
import { ensureScikitLearn } from "./scikit-learn.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function run(command, args) {
  // Standard output stays clean for the job that follows. On Windows npm is a script, which needs a shell.
  const shell = command === "npm" && process.platform === "win32";
  const { status, error } = spawnSync(command, args, { stdio: ["ignore", 2, 2], shell });
  if (error) console.error(`${command} could not be started: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

const installed = "node_modules/.package-lock.json";
const upToDate = existsSync(installed) && statSync(installed).mtimeMs >= statSync("package-lock.json").mtimeMs;
run("npm", upToDate ? ["run", "--silent", "build"] : ["ci", "--include=dev", "--no-audit", "--no-fund"]);
if (process.argv.includes("--nats")) run(process.execPath, ["bin/atoll.js", "broker", "--install"]);
if (process.argv.includes("--chromium") && !ensureChromium() && process.env.CI) process.exit(1);
if (process.argv.includes("--other-node") && !ensureOtherNode() && process.env.CI) process.exit(1);
if (process.argv.includes("--scikit-learn") && !ensureScikitLearn() && process.env.CI) process.exit(1);
const ensureCompiler = () => ensureProgram("cc", ["gcc", "libc6-dev"], "the tests of a crashing add-on");
if (process.argv.includes("--compiler") && !ensureCompiler() && process.env.CI) process.exit(1);
const ensureNgspice = () => ensureProgram("ngspice", ["ngspice"], "the tests of the amplifier example");
if (process.argv.includes("--ngspice") && !ensureNgspice() && process.env.CI) process.exit(1);
