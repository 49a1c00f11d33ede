import { createRequire } from "node:module";

// By the package's own name, which holds wherever this file has been bundled to.
export const VERSION: string = createRequire(import.meta.url)("atoll-ga/package.json").version;
