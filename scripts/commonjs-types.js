// TypeScript lets a CommonJS file import only declarations that are CommonJS too, which the folder that they lie in decides.
import { cpSync, writeFileSync } from "node:fs";

cpSync("dist/types", "dist/commonjs-types", { recursive: true });
writeFileSync("dist/commonjs-types/package.json", '{ "type": "commonjs" }\n');
