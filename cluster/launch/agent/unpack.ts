import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";

/**
 * Unpacks a runtime package. The folder appears whole or not at all, so its existence proves that the copy is complete.
 */
export function unpack(packed: string, folder: string): void {
  const files: Record<string, string> = JSON.parse(gunzipSync(Buffer.from(packed, "base64")).toString());
  mkdirSync(dirname(folder), { recursive: true, mode: 0o700 });
  const draft = mkdtempSync(`${folder}.part-`);
  try {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(draft, path)), { recursive: true });
      writeFileSync(join(draft, path), content, "base64");
    }
    renameSync(draft, folder);
  } catch (error) {
    // A host that shares this home folder may have been quicker.
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}
