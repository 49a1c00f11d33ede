import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import { InputError } from "../../src/errors.js";
import { refuseControlCharacters, refuseKnownFormat } from "./binary.js";
import { brokenUtf8, type Decoded, decodeLegacy } from "./code-page.js";

const require = createRequire(import.meta.url);

/** These are the byte-order marks, in hex. UTF-32's come first, because one of them begins like UTF-16's. */
const MARKS = { "utf-32le": "fffe0000", "utf-32be": "0000feff", "utf-16le": "fffe", "utf-16be": "feff" };

/** Gives a file's text, without its byte-order mark and with every line end as \n. */
export function decodeText(bytes: Uint8Array, file: string): string {
  const { text, certain } = decode(bytes, file);
  if (!certain) throw new InputError(`${file} is in a code page that cannot be told for sure: save it as UTF-8`);
  return text;
}

/** Decodes like `decodeText`, but leaves a doubtful code page to the caller, who may want only the numbers. */
export function decode(bytes: Uint8Array, file: string): Decoded {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  refuseKnownFormat(buffer, file);
  const { text, certain } = decodeCharacters(buffer, file);
  // DOS programs end a file with Ctrl-Z.
  const content = text.slice(text.startsWith("\ufeff") ? 1 : 0, text.endsWith("\x1a") ? -1 : undefined);
  refuseControlCharacters(content, file);
  return { text: content.replace(/\r\n?/g, "\n"), certain };
}

function decodeCharacters(bytes: Buffer, file: string): Decoded {
  const start = bytes.toString("hex", 0, 4);
  const wide = Object.entries(MARKS).find(([, mark]) => start.startsWith(mark))?.[0] ?? unmarkedUtf16(bytes);
  if (wide) return { text: decodeWide(bytes, wide, file), certain: true };
  if (isUtf8(bytes)) return { text: bytes.toString("utf8"), certain: true };
  // This check comes first, since a message about code pages would mislead about a file that is not text.
  refuseControlCharacters(bytes.toString("latin1", 0, 1 << 16), file);
  if (start.startsWith("efbbbf")) throw brokenUtf8(bytes, file);
  return decodeLegacy(bytes, file);
}

/** Detects UTF-16 with no byte-order mark: every digit, separator and line end has a zero byte, always on one side. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const head = bytes.subarray(0, 4096);
  const printable = (byte: number): boolean => byte >= 9 && byte < 127;
  let [little, big] = [0, 0];
  for (let i = 0; i + 1 < head.length; i += 2) {
    if (printable(head[i]) && head[i + 1] === 0) little++;
    if (head[i] === 0 && printable(head[i + 1])) big++;
  }
  if (Math.max(little, big) <= Math.max(head.length / 10, 4 * Math.min(little, big))) return undefined;
  return little > big ? "utf-16le" : "utf-16be";
}

function decodeWide(bytes: Buffer, encoding: string, file: string): string {
  if (bytes.length % (encoding.startsWith("utf-32") ? 4 : 2) !== 0) {
    throw new InputError(`${file} is ${encoding.toUpperCase()} text that ends inside a character: save it again`);
  }
  if (encoding === "utf-16le") return bytes.toString("utf16le");
  const iconv: typeof import("iconv-lite") = require("iconv-lite");
  return iconv.decode(bytes, encoding);
}
