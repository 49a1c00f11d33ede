/** Makes an element. Strings become text nodes, so nothing in these pages is ever parsed as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = "",
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  for (const child of children) made.append(child);
  return made;
}

export function button(label: string, onClick: (pressed: HTMLButtonElement) => void): HTMLButtonElement {
  const made = element("button", "", label);
  made.addEventListener("click", () => onClick(made));
  return made;
}

export function download(name: string, content: Blob): void {
  const link = element("a");
  link.href = URL.createObjectURL(content);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
