import { isAscii, isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import { InputError } from "../../src/errors.js";

const require = createRequire(import.meta.url);

export interface Decoded {
  readonly text: string;
  /**
   * This is false when the code page is a weak guess: digits and separators are right, but other letters may not be.
   */
  readonly certain: boolean;
}

const WESTERN = "windows-1252";
const LATIN = /^(windows-125[0247]|ISO-8859-[129])$/;
/** Each Windows code page here holds all the letters of its ISO page, and the euro sign and curly quotes too. */
const SUPERSETS: Readonly<Record<string, string>> = { "ISO-8859-1": WESTERN, "ISO-8859-9": "windows-1254" };
/**
 * This matches a run of bytes beyond ASCII, or a word of just two, which is one Chinese, Japanese or Korean character.
 */
const OTHER_SCRIPT = /[\x80-\xff]{3,}|(?<![a-z\x80-\xff])[\x80-\xff]{2}(?![a-z\x80-\xff])/gi;
/** A word of two bytes beyond ASCII is often valid UTF-8 by chance, and so is no sign of UTF-8. */
const LONE_PAIR = /(?<![a-z\x80-\xff])[\x80-\xff]{2}(?![a-z\x80-\xff])/gi;
const UTF8_CHARACTER = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;
const SAMPLE_LINES = 500;
/** With fewer bytes beyond ASCII than this, letter frequencies cannot tell the Latin pages apart. */
const ENOUGH_ACCENTS = 20;
const ENOUGH_CONFIDENCE = 30;

/** Decodes bytes that are not Unicode, in the code page that suits their letters best. */
export function decodeLegacy(bytes: Buffer, file: string): Decoded {
  const iconv: typeof import("iconv-lite") = require("iconv-lite");
  const lines = linesBeyondAscii(bytes);
  const unicode = lines.filter(
    (line) => isUtf8(Buffer.from(line, "latin1")) && /[\x80-\xff]/.test(line.replace(LONE_PAIR, "")),
  );
  if (unicode.length >= lines.length / 2 || isMostlyUtf8(lines.join("\n"))) throw brokenUtf8(bytes, file);

  // Digits would drown the letters that the guess rests on.
  const words = lines.join(" ").replace(/[\d\s,;."-]+/g, " ");
  const sample = Buffer.from(words, "latin1");
  const chardet: typeof import("chardet") = require("chardet");
  const pages = chardet
    .analyse(sample)
    .filter(({ name }) => !/^(UTF|ASCII)/.test(name) && iconv.encodingExists(name))
    .filter(({ name }) => !iconv.decode(sample, name).includes("\ufffd"));

  const high = words.replace(/[^\x80-\xff]/g, "").length;
  const inRuns = words.match(OTHER_SCRIPT)?.join("").length ?? 0;
  // Accents are scattered among ASCII letters, while other scripts fill whole words.
  if (inRuns < high / 2) {
    const best = high < ENOUGH_ACCENTS ? undefined : pages.find(({ name }) => LATIN.test(name))?.name;
    return { text: iconv.decode(bytes, best ? (SUPERSETS[best] ?? best) : WESTERN), certain: true };
  }
  const best = pages.find(({ name }) => !LATIN.test(name));
  return { text: iconv.decode(bytes, best?.name ?? WESTERN), certain: (best?.confidence ?? 0) >= ENOUGH_CONFIDENCE };
}

/**
 * Tells whether `text`, which has one character a byte, is mostly UTF-8. In a code page, few bytes form UTF-8 by
 * chance.
 */
function isMostlyUtf8(text: string): boolean {
  const strays = text.replace(UTF8_CHARACTER, "").replace(/[^\x80-\xff]/g, "").length;
  return (text.match(UTF8_CHARACTER)?.length ?? 0) >= strays;
}

/** Makes the error for a file that is UTF-8 but for a few bytes, which no one code page would read properly. */
export function brokenUtf8(bytes: Buffer, file: string): InputError {
  let line = 1;
  for (let start = 0, end = bytes.indexOf("\n"); end >= 0 && isUtf8(bytes.subarray(start, end)); line++) {
    start = end + 1;
    end = bytes.indexOf("\n", start);
  }
  return new InputError(`${file} line ${line} is not UTF-8 like the rest of the file: save it again as UTF-8`);
}

/** Gives the first lines that have bytes beyond ASCII, with one character a byte. Only they hint at the code page. */
function linesBeyondAscii(bytes: Buffer): string[] {
  const chunkLength = 1 << 16;
  const lines: string[] = [];
  for (let start = 0, end = 0; start < bytes.length && lines.length < SAMPLE_LINES; start = end) {
    end = start + chunkLength;
    // A chunk must not end inside a character.
    while (end < start + 2 * chunkLength && (bytes[end] ?? 0) >= 0x30) end++;
    const chunk = bytes.subarray(start, end);
    if (isAscii(chunk)) continue;
    for (const line of chunk.toString("latin1").split(/[\r\n]/)) if (/[\x80-\xff]/.test(line)) lines.push(line);
  }
  return lines.slice(0, SAMPLE_LINES);
}
