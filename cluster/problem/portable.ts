import { isDeepStrictEqual, types } from "node:util";
import { InputError } from "../../src/errors.js";
import { carried } from "../packing.js";

const MAX_DEPTH = 100;

/** Refuses a value that would not reach a worker as it is, and names the part at fault. */
export function refuseUncarried(path: string, value: unknown, ancestors: unknown[] = []): void {
  const refuse = (what: string, advice: string): never => {
    throw new InputError(`${path} ${what}, which cannot be sent to workers: ${advice}`);
  };
  if (Object.is(value, -0)) refuse("is -0", "give 0, or add 0 to the number");
  if (typeof value === "function" || typeof value === "symbol") refuse(`is a ${typeof value}`, "give plain data");
  if (typeof value === "string" && /\p{Surrogate}/u.test(value))
    refuse("has half a surrogate pair", "give whole characters");
  if (typeof value === "bigint" && !survives(value)) refuse("is too large a BigInt", "give it as a string");
  if (typeof value !== "object" || value === null) return;
  if (ancestors.includes(value)) refuse("contains itself", "give plain data");
  if (ancestors.length >= MAX_DEPTH) {
    throw new InputError(`${path.slice(0, 60)}... is nested too deeply, but must have at most ${MAX_DEPTH} levels`);
  }
  const within = [...ancestors, value];
  const prototype = Object.getPrototypeOf(value);
  if (prototype === Array.prototype || prototype === Set.prototype) {
    const items = [...(value as Iterable<unknown>)];
    const keys = Object.keys(value);
    if (Array.isArray(value) && (keys.length !== items.length || keys.some((key, i) => key !== String(i))))
      refuse("is a list with holes or named fields", "give a plain list");
    for (const [i, item] of items.entries()) refuseUncarried(`${path}[${i}]`, item, within);
  } else if (prototype === Object.prototype || prototype === null) {
    for (const [key, field] of Object.entries(value)) {
      if (key === "__proto__") refuse("has a field named __proto__", "rename the field");
      refuseUncarried(`a key of ${path}`, key);
      refuseUncarried(`${path}.${key}`, field, within);
    }
  } else if (types.isMap(value)) {
    refuse("is a Map", "give an object, or a list of its entries");
  } else if (!Buffer.isBuffer(value) && !survives(value)) {
    refuse(`is an instance of ${prototype.constructor?.name || "a class"}`, "give plain data");
  }
}

function survives(value: unknown): boolean {
  try {
    return isDeepStrictEqual(carried(value), value);
  } catch {
    return false;
  }
}
