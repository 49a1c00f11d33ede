import { createRequire } from "node:module";

// The package's own name finds package.json wherever this file has been bundled to.
export const VERSION: string = createRequire(import.meta.url)("atoll-ga/package.json").version;
