// Checks the labels and the GPUs that a user gives a node or a run.
import { NAME } from "../actors/messages/values.js";
import { badValue } from "../src/errors.js";

const MOST = 64;
/** A device is a number, or the id of a GPU or of a part of one. */
const DEVICE = /^(\d{1,3}|(GPU|MIG)-[\w/-]{1,80})$/;

/** Takes a list, or a text with commas between its items. */
function itemsOf(value: unknown): unknown[] {
  return [value]
    .flat()
    .flatMap((item) => (typeof item === "string" ? item.split(",").map((part) => part.trim()) : [item]));
}

export function checkLabels(what: string, value: unknown): string[] {
  const labels = itemsOf(value);
  if (labels.length <= MOST && labels.every((label) => typeof label === "string" && NAME.test(label)))
    return [...new Set(labels as string[])].sort();
  throw badValue(what, value, `up to ${MOST} names of letters, digits, _ and -, such as gpu`);
}

export function checkGpus(what: string, value: unknown): string[] {
  const gpus = itemsOf(value).map(String);
  if (gpus.length > 0 && gpus.length <= MOST && gpus.every((gpu) => DEVICE.test(gpu))) return gpus;
  throw badValue(what, value, "the devices' numbers with commas between, such as 0,1");
}

export function describeLabels(labels: readonly string[]): string {
  return `the ${labels.length === 1 ? "label" : "labels"} ${labels.join(" and ")}`;
}
