import { createRequire } from "node:module";
import { InputError, show } from "../../src/errors.js";

// The package's ES build cannot be loaded by Node.
const jsonc: typeof import("jsonc-parser") = createRequire(import.meta.url)("jsonc-parser");

const MAX_DEPTH = 100;

const FAULTS: Record<string, string> = {
  InvalidNumberFormat: "is not a number as JSON writes them",
  UnexpectedEndOfNumber: "is not a number as JSON writes them",
  PropertyNameExpected: "stands where a name in double quotes should",
  ValueExpected: "stands where a value should",
  ColonExpected: "needs a colon before it",
  CommaExpected: "needs a comma before it",
  CloseBraceExpected: "stands where } should",
  CloseBracketExpected: "stands where ] should",
  EndOfFileExpected: "comes after the last bracket",
  UnexpectedEndOfComment: "begins a comment that is never closed",
  UnexpectedEndOfString: "has no closing quote",
  InvalidUnicode: "has a \\u that lacks its four hex digits: write each backslash twice",
  InvalidEscapeCharacter: "has a lone backslash: in JSON each is written twice, as in \\\\d",
  InvalidCharacter: "holds a tab or another control character: write \\t for a tab",
};

/**
 * Takes out comments and trailing commas, and refuses all else that is not JSON. JSON.parse would name no line, and let
 * the second of two equal keys win in silence.
 */
export function strictJson(given: string, file: string): string {
  // Text that was pasted from a page has odd spaces between its tokens.
  const text = given.replace(/"(?:[^"\\\n]|\\.)*"|([^\S\n\t ]|\u200b)/g, (token, space) => (space ? " " : token));
  const refusal = (offset: number, what: string): InputError =>
    new InputError(`${file} line ${text.slice(0, offset).split("\n").length}: ${what}`);
  const needless: [offset: number, length: number][] = [];
  const keys: Set<string>[] = [];
  let comma: number | undefined;
  const open = (offset: number): void => {
    comma = undefined;
    if (keys.push(new Set()) > MAX_DEPTH) throw refusal(offset, `the values are nested over ${MAX_DEPTH} levels deep`);
  };
  const close = (): void => {
    if (comma !== undefined) needless.push([comma, 1]);
    comma = undefined;
    keys.pop();
  };
  jsonc.visit(
    text,
    {
      onObjectBegin: open,
      onArrayBegin: open,
      onObjectEnd: close,
      onArrayEnd: close,
      onComment: (offset, length) => void needless.push([offset, length]),
      onSeparator(character, offset) {
        comma = character === "," ? offset : undefined;
      },
      onLiteralValue() {
        comma = undefined;
      },
      onObjectProperty(key, offset) {
        if (keys.at(-1)?.has(key)) throw refusal(offset, `the key ${show(key)} is there twice: keep one`);
        keys.at(-1)?.add(key);
      },
      onError: (code, offset, length) => {
        throw refusal(offset, explain(jsonc.printParseErrorCode(code), text.slice(offset, offset + length)));
      },
    },
    { allowTrailingComma: true, allowEmptyContent: true },
  );
  let [strict, copied] = ["", 0];
  for (const [offset, length] of needless.sort(([a], [b]) => a - b)) {
    strict += text.slice(copied, offset);
    copied = offset + length;
  }
  return strict + text.slice(copied);
}

function explain(code: string, token: string): string {
  const shown = token.split("\n")[0].slice(0, 60) || "the end of the file";
  if (code !== "InvalidSymbol") return `${shown} ${FAULTS[code] ?? "is not JSON"}`;
  if (token.startsWith("#")) return "# begins no comment in JSON: write //";
  if (/^[+-]?\.?\d*$/.test(token)) return "a number must begin with a digit or a minus and a digit, as 0.5 and -0.5 do";
  return `${shown} is not JSON: put text in plain double quotes, and write true, false and null in lower case`;
}
