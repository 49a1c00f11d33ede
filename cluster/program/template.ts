import { isUtf8 } from "node:buffer";
import type { Genes, Space } from "../../src/genome/genome.js";
import type { ProgramFile } from "./declaration.js";
import { fillPlaceholders, parsePlaceholders, type Segment } from "./placeholders.js";

/** A template writes one file for each genome. All but its placeholders is copied byte for byte, in any encoding. */
export class Template {
  readonly segments: Segment[];
  private readonly utf16: "le" | "be" | undefined;
  private readonly utf8: boolean;

  constructor(
    readonly file: ProgramFile,
    space: Space,
  ) {
    const bytes = Buffer.from(file.bytes ?? []);
    this.utf16 = utf16Order(bytes);
    this.utf8 = isUtf8(bytes);
    const placeOf = (line: number): string => `${file.template} line ${line}`;
    // As Latin-1, each byte is one character and comes back as it was.
    this.segments = this.utf16
      ? parsePlaceholders(this.swapped(bytes).toString("utf16le"), space, { placeOf })
      : parsePlaceholders(bytes.toString("latin1"), space, { placeOf, decode: fromBytes });
  }

  fill(x: Genes): ProgramFile {
    const { name, executable } = this.file;
    const bytes = this.utf16
      ? this.swapped(Buffer.from(fillPlaceholders(this.segments, x), "utf16le"))
      : Buffer.from(
          fillPlaceholders(this.segments, x, (value) => this.toBytes(value)),
          "latin1",
        );
    return { name, bytes, executable };
  }

  private swapped(bytes: Buffer): Buffer {
    return this.utf16 === "be" ? bytes.swap16() : bytes;
  }

  /** A template that is not UTF-8 is taken to be Latin-1, for the values that Latin-1 can hold. */
  private toBytes(value: string): string {
    return this.utf8 || /[\u0100-\uffff]/.test(value) ? Buffer.from(value).toString("latin1") : value;
  }
}

function fromBytes(part: string): string {
  const bytes = Buffer.from(part, "latin1");
  return isUtf8(bytes) ? bytes.toString() : part;
}

/** UTF-16 is known by its byte-order mark, or else by how its braces are written. */
export function utf16Order(bytes: Buffer): "le" | "be" | undefined {
  if (bytes.length < 2 || bytes.length % 2 === 1) return undefined;
  if (bytes.readUInt16BE(0) === 0xfffe) return "le";
  if (bytes.readUInt16BE(0) === 0xfeff) return "be";
  const at = bytes.includes("{{") ? -1 : bytes.indexOf("{\0{");
  if (at < 0) return undefined;
  return at % 2 === 0 ? "le" : "be";
}
