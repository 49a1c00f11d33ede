import { Command } from "commander";
import type { CheckFlags } from "./check-action.js";
import { addInputFlags, addServerFlags, addSettingFlags, parseValue } from "./flags.js";

const EXAMPLES = `
Examples:
  atoll check wing.json
  atoll check wing.json --genes 1.2,10 --out trial
  atoll check wing.json --server nats://host:4222`;

export function checkCommand(): Command {
  const command = new Command("check")
    .description("score one genome, and show all that happened; with --server, on every node")
    .argument("<file>", "the problem, in TypeScript, JavaScript or JSON")
    .option(
      "--genes <values>",
      "numbers or name=value pairs with commas between, JSON, or random (default: the first suggestion, or the middle of the bounds)",
      parseGenes,
    )
    .option("--out <folder>", "write a program's files and logs to this new or empty folder")
    .option("--json", "print one JSON value");
  addInputFlags(command);
  addSettingFlags(command, "Settings:", ["seed", "timeout"]);
  addServerFlags(command);
  return command
    .addHelpText("after", EXAMPLES)
    .action(async (file: string, flags: CheckFlags) => (await import("./check-action.js")).check(file, flags));
}

function parseGenes(text: string): unknown {
  if (/^\s*(?:[[{]|random$)/.test(text)) return parseValue(text);
  // This is how the command itself prints genes, so a line of its output can be pasted.
  const pairs = text.trim().split(/\s*,\s*(?=[^,=]+=)/);
  if (pairs.every((pair) => pair.includes("="))) return Object.fromEntries(pairs.map(parsePair));
  return text
    .trim()
    .split(/\s*,\s*|\s+/)
    .map(parseValue);
}

function parsePair(pair: string): [string, unknown] {
  const at = pair.indexOf("=");
  return [pair.slice(0, at).trim(), parseValue(pair.slice(at + 1).trim())];
}
