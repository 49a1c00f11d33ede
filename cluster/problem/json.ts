import { badValue, InputError } from "../../src/errors.js";
import { isRecord } from "../../src/validation/checks.js";
import { decodeText } from "../data/decode.js";
import { strictJson } from "../data/json.js";

/** Turns a JSON problem into a module, so that it travels and loads like any other. */
export function moduleFromJson(bytes: Uint8Array, file: string): string {
  const text = strictJson(decodeText(bytes, file), file);
  if (text.trim() === "") throw new InputError(`${file} is empty, but must hold a genome and a command`);
  const problem: unknown = JSON.parse(text);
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
