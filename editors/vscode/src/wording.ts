export function counted(count: number, noun: string): string {
  return `${count.toLocaleString()} ${noun}${count === 1 ? "" : "s"}`;
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function refusal(error: unknown): string {
  return plain(`That cannot be done: ${reasonOf(error)}`);
}

/** Pickers draw $(name) as an icon, and messages [text](command:...) as a link. A zero-width space keeps both as text. */
export function plain(text: string): string {
  return text.replace(/([$\]])\(/g, "$1\u200B(");
}
