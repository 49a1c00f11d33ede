// In JetStream, a journal is the messages of one subject, and a position is the sequence number of the last one before it.
import type { JetStreamClient, JetStreamManager, JsMsg, MsgHdrs, MsgRequest, StoredMsg } from "nats";
import { AckPolicy, DeliverPolicy, headers, nanos } from "nats";
import type { JournalChunk } from "./store.js";

export const JOURNAL = { name: "ATOLL_JOURNAL", prefix: "atoll-journal" };

/** An append that is too large for one message is a chain of parts, each of which names the one before in this header. */
const PREVIOUS = "Atoll-Previous";
/** A reader that is further behind than this many messages fetches them in batches, and not one a round trip. */
const FEW = 16;
const BATCH = 128;
const FETCH_MS = 3000;

type Message = Pick<StoredMsg, "seq" | "data"> & { header?: MsgHdrs };

/** The journal reaches the server through these functions, which have the store's retries and errors. */
export interface JournalAccess {
  client: JetStreamClient;
  use<T>(act: (manager: JetStreamManager) => Promise<T>): Promise<T>;
  publish(subject: string, bytes: Uint8Array, headers?: MsgHdrs): Promise<number>;
  /** Gives undefined if there is no such message, or no stream yet. */
  get(request: MsgRequest): Promise<StoredMsg | undefined>;
}

const entriesOf = (run: string): string => `${JOURNAL.prefix}.${run}.entries`;

/** Only the last part goes to the subject that readers follow, so the parts of several writers may mix. */
export async function publishFrames(access: JournalAccess, run: string, bytes: Uint8Array, size: number) {
  let previous: MsgHdrs | undefined;
  for (let at = 0; ; at += size) {
    const part = bytes.subarray(at, at + size);
    if (at + size >= bytes.length) return await access.publish(entriesOf(run), part, previous);
    const seq = await access.publish(`${JOURNAL.prefix}.${run}.parts`, part, previous);
    previous = headers();
    previous.set(PREVIOUS, String(seq));
  }
}

export async function* fetchFrames(access: JournalAccess, run: string, from: number): AsyncGenerator<JournalChunk> {
  for await (const message of messagesAfter(access, entriesOf(run), from)) {
    const bytes = await joinParts(access, message);
    if (bytes) yield { bytes, before: message.seq - 1, after: message.seq };
  }
}

/** Servers before 2.9.15 go on counting purged messages against their limits until they restart, but not deleted ones. */
export async function deleteEach(access: JournalAccess, subject: string): Promise<void> {
  const batch: number[] = [];
  const flush = (seqs: number[]): Promise<unknown> =>
    access.use(({ streams }) => Promise.allSettled(seqs.map((seq) => streams.deleteMessage(JOURNAL.name, seq, false))));
  for await (const { seq } of inBatches(access, subject, 0, true)) {
    if (batch.push(seq) === BATCH) await flush(batch.splice(0));
  }
  await flush(batch);
}

async function joinParts(access: JournalAccess, last: Message): Promise<Uint8Array | undefined> {
  const parts = [last];
  for (let seq = last.header?.get(PREVIOUS); seq; seq = parts[0].header?.get(PREVIOUS)) {
    const part = await access.get({ seq: Number(seq) });
    if (!part) return undefined;
    parts.unshift(part);
  }
  return parts.length === 1 ? last.data : Buffer.concat(parts.map(({ data }) => data));
}

async function* messagesAfter(access: JournalAccess, subject: string, from: number): AsyncGenerator<Message> {
  let end: number | undefined;
  let singles = 0;
  for (let position = from; end === undefined || position < end; ) {
    const message = await access.get({ seq: position + 1, next_by_subj: subject } as MsgRequest);
    if (!message) return;
    end ??= (await access.get({ last_by_subj: subject }))?.seq ?? 0;
    yield message;
    position = message.seq;
    if (++singles < FEW || position >= end) continue;
    singles = 0;
    for await (const { seq, data, headers: header } of inBatches(access, subject, position)) {
      if (seq > end) return;
      yield { seq, data, header };
      position = seq;
    }
  }
}

/** Ends quietly at any trouble, such as a lost delivery or a consumer that expired. The caller goes on from there. */
async function* inBatches(
  { client, use }: JournalAccess,
  subject: string,
  from: number,
  headersOnly = false,
): AsyncGenerator<JsMsg> {
  const config = {
    filter_subject: subject,
    deliver_policy: DeliverPolicy.StartSequence,
    opt_start_seq: from + 1,
    ack_policy: AckPolicy.None,
    inactive_threshold: nanos(30_000),
    headers_only: headersOnly,
    mem_storage: true,
    num_replicas: 1,
  };
  const info = await use(({ consumers }) => consumers.add(JOURNAL.name, config).catch(() => undefined));
  if (!info) return;
  const consumer = client.consumers.getPullConsumerFor(info);
  try {
    for (let delivered = 0; delivered < info.num_pending; ) {
      const count = Math.min(BATCH, info.num_pending - delivered);
      const batch: JsMsg[] = [];
      for await (const message of await consumer.fetch({ max_messages: count, expires: FETCH_MS })) batch.push(message);
      for (const message of batch) {
        if (message.info.deliverySequence !== ++delivered) return;
        yield message;
      }
      if (batch.length < count) return;
    }
  } catch {
    return;
  } finally {
    await consumer.delete().catch(() => {});
  }
}
