import { badValue } from "../../src/errors.js";
import type { HistoryRow } from "../../src/result/history.js";
import { checkCallback, isRecord, refuseUnknownFields } from "../../src/validation/checks.js";
import { History } from "../history/read.js";
import { checkPresent, checkSelection, type Selection, selectedPages } from "../history/select.js";
import type { ServerOptions } from "../transport/connect.js";
import { openLink } from "../transport/open.js";
import { checkRunName, checkServerOptions, SERVER_FIELDS } from "./options.js";

export interface HistoryOptions extends Partial<ServerOptions>, Selection {
  /** This callback is told if the run has not kept all its evaluations. */
  onNotice?(text: string): void;
}

/** Gives the evaluations of a run that was kept, in the search's order. Of a run that is going on it gives those so far. */
export async function* history<X = number[]>(name: string, options: HistoryOptions = {}): AsyncIterable<HistoryRow<X>> {
  checkRunName(name);
  if (!isRecord(options as unknown)) throw badValue("options", options, "an object");
  refuseUnknownFields("options", { ...options }, [...SERVER_FIELDS, "failed", "best", "onNotice"]);
  checkServerOptions(options);
  checkSelection(options);
  checkCallback("onNotice", options.onNotice);
  const { repository, close } = await openLink(options);
  try {
    const found = await History.open(repository, (await repository.find(name)).record);
    checkPresent(found, options.onNotice);
    for await (const page of selectedPages(found, options)) yield* page as HistoryRow<X>[];
  } finally {
    await close();
  }
}
