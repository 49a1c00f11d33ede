/**
 * Imports a module that is not bundled. Code that V8 loads from its cache cannot use `import()`, so the worker's
 * bundle is handed this function by cluster/worker/start.ts.
 */
export const importModule = <Module = unknown>(name: string, options?: ImportCallOptions): Promise<Module> =>
  import(name, options);
