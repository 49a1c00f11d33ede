import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, join } from "node:path";
import { Command } from "commander";
import { badValue, InputError, messageOf, oneOf } from "../src/errors.js";
import { printable } from "./output/text.js";
import { filesFor, TEMPLATES } from "./templates.js";

const EXAMPLES = `
Examples:
  atoll init
  atoll init route.ts --template permutation
  atoll init wing.json --template simulator`;

export function initCommand(): Command {
  return new Command("init")
    .description("write a commented problem that runs as it is")
    .argument("[file]", "the file to write", "problem.ts")
    .option("--template <name>", TEMPLATES.join(", "), "real")
    .option("--json", "print one JSON value")
    .addHelpText("after", EXAMPLES)
    .action(init);
}

function init(file: string, { template, json }: { template: string; json?: boolean }): void {
  if (!TEMPLATES.includes(template)) throw badValue("--template", template, oneOf(TEMPLATES));
  const isSimulator = template === "simulator";
  if (![".ts", ".mts", ".js", ".mjs", ...(isSimulator ? [".json"] : [])].includes(extname(file)))
    throw badValue("the file", file, "a name that ends in .ts or .js, or with --template simulator in .json");
  const files = filesFor(template, basename(file)).map(([name, text]) => [join(dirname(file), name), text]);
  const [taken] = files.find(([path]) => existsSync(path)) ?? [];
  if (taken) throw new InputError(`${taken} exists already: give another name, as in \`atoll init other.ts\``);
  try {
    mkdirSync(dirname(file), { recursive: true });
    for (const [path, text] of files) writeFileSync(path, text, { flag: "wx" });
  } catch (cause) {
    throw new InputError(`${file} cannot be written: ${messageOf(cause)}`, { cause });
  }
  const paths = files.map(([path]) => path);
  const typed = /^[\w./-]+$/.test(file) ? file : `'${file.replaceAll("'", "'\\''")}'`;
  const listed = new Intl.ListFormat("en-GB").format(paths);
  const text = `Wrote ${listed}. Try it: atoll ${isSimulator ? "check" : "run"} ${typed}`;
  console.log(json ? JSON.stringify({ files: paths }) : printable(text));
}
