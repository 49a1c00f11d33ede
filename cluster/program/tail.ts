/** A tail keeps the end of a stream of text, in bounded memory. */
export class Tail {
  private text = "";

  constructor(private readonly length: number) {}

  add(more: string): void {
    const text = this.text + more;
    // The mark keeps the end of a cut line from being read as a number.
    this.text = text.length > this.length ? `…${text.slice(-this.length)}` : text;
  }

  /** Gives the lines that are not blank. */
  lines(): string[] {
    return this.text
      .split("\n")
      .map((line) => line.trimEnd())
      .filter(Boolean);
  }

  /** Removes the lines that have ended, and gives those that are not blank. */
  takeLines(): string[] {
    const lines = this.text.split("\n");
    this.text = lines.pop() ?? "";
    return lines.filter((line) => line.trim());
  }
}
