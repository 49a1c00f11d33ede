import { createRequire } from "node:module";
import type { Message, TransformFailure } from "esbuild";
import { badValue, InputError, messageOf } from "../../src/errors.js";
import { isRecord } from "../../src/validation/checks.js";
import { decodeText } from "../data/decode.js";

/** Turns a JSON problem into a module, so that it travels and loads like any other. */
export async function moduleFromJson(bytes: Uint8Array, file: string): Promise<string> {
  const text = decodeText(bytes, file);
  if (text.trim() === "") throw new InputError(`${file} is empty, but must hold a genome and a command`);
  await refuseBadSyntax(text, file);
  const problem = parse(text, file);
  if (!isRecord(problem)) throw badValue(`the problem in ${file}`, problem, "an object with a genome and a command");
  if (problem.command === undefined) {
    throw badValue(
      `command in ${file}`,
      undefined,
      'the program that scores a genome, such as ["python3", "score.py"]',
    );
  }
  return `export default JSON.parse(${JSON.stringify(text)});`;
}

/** JSON.parse names no line, and lets the second of two equal keys win in silence. */
async function refuseBadSyntax(text: string, file: string): Promise<void> {
  const { transform } = createRequire(import.meta.url)("esbuild") as typeof import("esbuild");
  const [first]: Message[] = await transform(text, { loader: "json", logLevel: "silent" }).then(
    ({ warnings }) => warnings.filter(({ id }) => id === "duplicate-object-key"),
    (failure: TransformFailure) => failure.errors ?? [],
  );
  if (first) throw new InputError(`${file} line ${first.location?.line ?? 1}: ${first.text}`);
}

function parse(text: string, file: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    // JSON.parse refuses some text that esbuild lets pass, such as a no-break space.
    const at = /position (\d+)/.exec(messageOf(cause))?.[1] ?? text.search(/[^\S \t\n]/);
    const line = Number(at) < 0 ? "" : ` line ${text.slice(0, Number(at)).split("\n").length}`;
    throw new InputError(`${file}${line}: ${messageOf(cause).replace(/\s+/g, " ")}`, { cause });
  }
}
