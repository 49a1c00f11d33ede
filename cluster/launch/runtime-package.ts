import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { RunError } from "../../src/errors.js";

/**
 * Nodes need none of these packages. zod is bundled into dist/, and the others read a problem's files where a run is
 * started.
 */
const NOT_FOR_NODES = ["esbuild", "fflate", "jsonc-parser", "read-excel-file", "zod"];
const NEEDED_FILE = /\.([cm]?js|json)$|licen[cs]e/i;
const NEEDLESS_FOLDER = /^(node_modules|tests?|docs?|examples?|benchmarks?|\..*)$/;

/** A runtime package is this build of atoll with the packages that a node loads. It runs wherever Node does. */
export interface RuntimePackage {
  /** The id is a hash of the content. */
  id: string;
  /** The agent is the source of the script that receives the package on a host. */
  agent: string;
  /** Packs the files into one line: the base64 of gzipped JSON, which maps each path to the file's base64. */
  packed(): string;
}

type Files = Map<string, Buffer>;

export function makeRuntimePackage(
  root = dirname(createRequire(import.meta.url).resolve("atoll-ga/package.json")),
): RuntimePackage {
  const files: Files = new Map([["package.json", readFileSync(join(root, "package.json"))]]);
  for (const folder of ["bin", "dist"]) addFolder(files, join(root, folder), `${folder}/`);
  const wanted = dependenciesOf(root).filter((name) => !NOT_FOR_NODES.includes(name));
  addPackages(files, realpathSync(root), wanted, "", new Map());

  const sorted = [...files].sort(([a], [b]) => (a < b ? -1 : 1));
  const hash = createHash("sha256");
  for (const [path, bytes] of sorted) hash.update(`${path}\0${bytes.length}\0`).update(bytes);
  const pack = (): string => {
    const json = JSON.stringify(Object.fromEntries(sorted.map(([path, bytes]) => [path, bytes.toString("base64")])));
    return gzipSync(json).toString("base64");
  };
  let packed: string | undefined;
  return {
    id: hash.digest("hex").slice(0, 20),
    agent: readFileSync(join(root, "dist", "launch-agent.cjs"), "utf8"),
    packed: () => (packed ??= pack()),
  };
}

function addFolder(files: Files, folder: string, prefix: string, top = true): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) {
      if (NEEDED_FILE.test(entry.name)) files.set(prefix + entry.name, readFileSync(path));
    } else if (!(top && NEEDLESS_FOLDER.test(entry.name))) addFolder(files, path, `${prefix}${entry.name}/`, false);
  }
}

/** Lists a package's dependencies without the optional ones, which are native accelerators. */
function dependenciesOf(folder: string): string[] {
  const { dependencies = {}, optionalDependencies = {} } = JSON.parse(
    readFileSync(join(folder, "package.json"), "utf8"),
  );
  return Object.keys(dependencies).filter((name) => !(name in optionalDependencies));
}

/** Nests each package under the one that needs it, unless that very copy can be seen from there already. */
function addPackages(files: Files, owner: string, names: string[], prefix: string, above: Map<string, string>): void {
  const found = names.map((name) => [name, locate(name, owner)] as const);
  const visible = new Map([...above, ...found]);
  for (const [name, folder] of found) {
    if (above.get(name) === folder) continue;
    const place = `${prefix}node_modules/${name}/`;
    addFolder(files, folder, place);
    addPackages(files, folder, dependenciesOf(folder), place, visible);
  }
}

/** Finds a package's folder along Node's search path. `resolve` fails if a package does not export its package.json. */
function locate(name: string, owner: string): string {
  const places = createRequire(join(owner, "package.json")).resolve.paths(`${name}/`) ?? [];
  const folder = places.map((place) => join(place, name)).find((path) => existsSync(join(path, "package.json")));
  if (folder) return realpathSync(folder);
  throw new RunError(`the package ${name}, which ${owner} needs, is not installed: install atoll again`);
}
