import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { toJson } from "../cluster/client/json.js";
import { History } from "../cluster/history/read.js";
import { checkPresent, checkSelection, type Selection, selectedPages } from "../cluster/history/select.js";
import { HistoryTable } from "../cluster/history/table.js";
import { InputError, RunError } from "../src/errors.js";
import type { HistoryRow } from "../src/result/history.js";
import type { LinkedAction, LinkedFlags } from "./linked.js";
import { historyText } from "./output/history.js";
import { plural, printable } from "./output/text.js";

interface HistoryFlags extends LinkedFlags, Selection {
  csv?: boolean;
  out?: string;
}

type Pages = AsyncIterable<HistoryRow[]>;

export const listHistory: LinkedAction<HistoryFlags> = async ({ repository }, run, flags) => {
  const { csv, json, out } = flags;
  if (csv && json) throw new InputError("--csv and --json are both given, but the history can have only one form");
  checkSelection(flags);
  const history = await History.open(repository, (await repository.find(run)).record);
  checkPresent(history, (text) => console.error(text));
  let count = 0;
  async function* pages(): Pages {
    for await (const page of selectedPages(history, flags)) {
      count += page.length;
      if (page.length > 0) yield page;
    }
  }
  const asJson = json || (!csv && /\.json$/i.test(out ?? ""));
  const write = csv || out !== undefined ? csvText : historyText;
  await send(asJson ? jsonText(pages()) : write(pages(), new HistoryTable(history)), out);
  if (out !== undefined) console.error(`Wrote ${plural(count, "row")} to ${printable(out)}`);
  else if (count === 0) console.error(`Run ${run} has no ${flags.failed ? "failed evaluation" : "score yet"}.`);
};

async function* csvText(pages: Pages, table: HistoryTable): AsyncGenerator<string> {
  yield table.csvHeader();
  for await (const page of pages) yield page.map((row) => table.csvRow(row)).join("");
}

/** The text is one JSON list, with a row on each line. */
async function* jsonText(pages: Pages): AsyncGenerator<string> {
  let before = "[\n";
  for await (const page of pages) {
    yield before + page.map(rowAsJson).join(",\n");
    before = ",\n";
  }
  yield before === "[\n" ? "[]\n" : "\n]\n";
}

/** Few rows hold an infinity, and `toJson` is several times slower. */
function rowAsJson(row: HistoryRow): string {
  const infinite = [row.fitness, ...Object.values(row.outputs ?? {})].some(
    (value) => typeof value === "number" && !Number.isFinite(value),
  );
  return infinite ? toJson(row) : JSON.stringify(row);
}

async function send(text: AsyncIterable<string>, file: string | undefined): Promise<void> {
  try {
    if (file === undefined) await pipeline(text, process.stdout, { end: false });
    else await pipeline(text, createWriteStream(file));
  } catch (cause) {
    const { code, syscall } = cause as NodeJS.ErrnoException;
    // A reader such as `head` may close the pipe early.
    if (code === "EPIPE") return;
    if (syscall !== "open" && syscall !== "write") throw cause;
    const why = { ENOENT: "its folder does not exist", EISDIR: "it is a folder", ENOSPC: "the disk is full" }[
      code ?? ""
    ];
    throw new RunError(`${file ?? "the output"} cannot be written: ${why ?? code}`, { cause });
  }
}
