/** Bad input, found before any work starts. The message is one sentence: the field, its value and what would do. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** A run that started, or tried to, and could not end with a result. */
export class RunError extends Error {
  override readonly name = "RunError";
}

const LONGEST_SHOWN = 80;

/** Writes a value as a user would recognise it in a message, cut to fit a line. */
export function show(value: unknown): string {
  const text = spell(value, 0);
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN - 3)}...` : text;
}

function spell(value: unknown, depth: number): string {
  if (typeof value === "string") return JSON.stringify(value.slice(0, LONGEST_SHOWN));
  if (typeof value === "function") return "a function";
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Promise) return "a promise";
  if (depth > 1) return "...";
  if (isList(value)) {
    const first = Array.from({ length: Math.min(value.length, 30) }, (_, i) => spell(value[i], depth + 1));
    return `[${first.join(", ")}]`;
  }
  const fields = Object.entries(value).slice(0, 20);
  return `{${fields.map(([key, field]) => `${key}: ${spell(field, depth + 1)}`).join(", ")}}`;
}

/** Says whether the value is an array or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** Makes the error for a value that will not do. `wanted` completes "but must be ...". */
export function badValue(field: string, value: unknown, wanted: string): InputError {
  return new InputError(`${field} is ${value === undefined ? "missing" : show(value)}, but must be ${wanted}`);
}

/** Lists choices as in a sentence: `"a", "b" or "c"`. */
export function oneOf(choices: readonly string[]): string {
  const quoted = choices.map((choice) => JSON.stringify(choice));
  return quoted.length > 1 ? `${quoted.slice(0, -1).join(", ")} or ${quoted.at(-1)}` : quoted.join("");
}

export function messageOf(thrown: unknown): string {
  if (thrown instanceof Error) return thrown.message;
  return typeof thrown === "string" ? thrown : show(thrown);
}
