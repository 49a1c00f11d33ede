export type Field = string | number | null | undefined;

export function csvLine(fields: readonly Field[]): string {
  return `${fields.map(spell).join(",")}\n`;
}

function spell(field: Field): string {
  if (typeof field !== "string") return String(field ?? "");
  // A spreadsheet would run such text as a formula, quoted or not.
  const text = /^(\s*[=+\-@]|[\t\r])/.test(field) ? `'${field}` : field;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
