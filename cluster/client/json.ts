import { randomUUID } from "node:crypto";

/** Writes JSON in which an infinite number is 1e999, which parses back to Infinity. `stringify` would write null. */
export function toJson(value: unknown): string {
  const marker = randomUUID();
  const text = JSON.stringify(value, (_key, field) =>
    typeof field === "number" && Math.abs(field) === Number.POSITIVE_INFINITY ? `${marker}${Math.sign(field)}` : field,
  );
  return text.replaceAll(`"${marker}1"`, "1e999").replaceAll(`"${marker}-1"`, "-1e999");
}
