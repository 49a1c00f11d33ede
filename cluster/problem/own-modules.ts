// A bundled file reaches through this what could not be bundled, from the place where the file lay.
import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import * as library from "../../src/index.js";
import { importModule } from "./import-module.js";

/** These do for one file what Node's own `require`, `import()` and `import.meta.resolve` would. */
export interface OwnModules {
  require: NodeJS.Require;
  import(name: unknown, options?: ImportCallOptions): Promise<unknown>;
  resolve(name: string): string;
  /** Runs a CommonJS file that is not in strict mode. Each of `bundled` loads a module that travelled with it. */
  runSloppy(module: { exports: unknown }, source: string, bundled: Record<string, () => unknown>): void;
}

/** Gives the function that a bundle calls with each file's path and URL. */
export async function ownModulesLoader(): Promise<(file: string, folder: string, url: string) => OwnModules> {
  const { resolve } = await importModule<typeof import("import-meta-resolve")>("import-meta-resolve");
  return (file, folder, url) => {
    const onDisk = createRequire(file);
    const requireWith = (bundled: Record<string, () => unknown>): NodeJS.Require =>
      Object.assign((name: string) => {
        if (name === "atoll-ga") return library;
        try {
          if (Object.hasOwn(bundled, name)) return bundled[name]();
        } catch (error) {
          // A module that the bundler did not find has been looked for beside the problem file, and not beside this one.
          if (!(error as Error)?.message?.startsWith(`Cannot find module '${name}'`)) throw error;
        }
        return onDisk(name);
      }, onDisk);
    return {
      require: requireWith({}),
      import: async (name, options) =>
        name === "atoll-ga" ? library : await importModule(resolve(String(name), url), options),
      resolve: (name) => resolve(name, url),
      runSloppy(module, source, bundled) {
        const names = ["exports", "require", "module", "__filename", "__dirname"];
        const run = compileFunction(source, names, { filename: file });
        run.call(module.exports, module.exports, requireWith(bundled), module, file, folder);
      },
    };
  };
}
