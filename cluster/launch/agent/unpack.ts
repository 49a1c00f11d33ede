import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";

/** The folder appears whole or not at all, so that its being there proves the copy. */
export function unpack(parcel: string, folder: string): void {
  const files: Record<string, string> = JSON.parse(gunzipSync(Buffer.from(parcel, "base64")).toString());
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
