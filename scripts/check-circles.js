// Fails if imports form a circle among the files and subfolders of any one folder. Imports of types count too.
// The linter's own rule sees only files, and a circle between two folders can hide among files that have none.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";

const roots = process.argv.length > 2 ? process.argv.slice(2) : ["src", "actors", "cluster", "report", "cli"];
const RELATIVE_IMPORT = /\b(?:from |import\(|import )"(\.[^"]*)\.js"/g;

/** This maps each file or folder to the siblings that it imports, each with one import that shows it. */
const edges = new Map();

function addImport(file, target) {
  const [from, to] = [file.split("/"), target.split("/")];
  const depth = from.findIndex((part, i) => part !== to[i]) + 1;
  const [source, sibling] = [from, to].map((parts) => parts.slice(0, depth).join("/"));
  edges.set(source, (edges.get(source) ?? new Map()).set(sibling, `${file} imports ${target}`));
}

for (const root of roots) {
  for (const name of readdirSync(root, { recursive: true })) {
    if (!name.endsWith(".ts")) continue;
    const file = posix.join(root, name.replaceAll("\\", "/"));
    for (const [, path] of readFileSync(file, "utf8").matchAll(RELATIVE_IMPORT)) {
      addImport(file, `${posix.join(posix.dirname(file), path)}.ts`);
    }
  }
}

const cleared = new Set();

function visit(path) {
  const node = path.at(-1);
  const first = path.indexOf(node);
  if (first < path.length - 1) {
    const circle = path.slice(first);
    const imports = circle.slice(1).map((next, i) => `  ${edges.get(circle[i]).get(next)}`);
    console.error(`Imports form the circle ${circle.join(" > ")}:\n${imports.join("\n")}`);
    process.exitCode = 1;
  } else if (!cleared.has(node)) {
    for (const next of edges.get(node)?.keys() ?? []) visit([...path, next]);
    cleared.add(node);
  }
}

for (const node of edges.keys()) visit([node]);
