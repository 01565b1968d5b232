// Finds the choices of a picker by words in any order.

interface Searchable {
  label: string;
  description?: string;
}

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];

/** Lower is better: a whole word, the start of one, or somewhere within. */
function distance(words: string[], typed: string): number {
  if (words.includes(typed)) {
    return 0;
  }
  if (words.some((word) => word.startsWith(typed))) {
    return 1;
  }
  return words.some((word) => word.includes(typed)) ? 2 : Infinity;
}

/** The items that have each typed word, the closest first. Those that are as close keep their order. */
export function matching<Item extends Searchable>(items: Item[], typed: string): Item[] {
  const wanted = wordsOf(typed);
  const ranked = items.map((item) => {
    const words = wordsOf(`${item.label} ${item.description ?? ""}`);
    const withoutPrefix = words.map((word) => word.replace(/^ifc/, ""));
    return { item, rank: wanted.reduce((sum, word) => sum + distance([...words, ...withoutPrefix], word), 0) };
  });
  return ranked.filter(({ rank }) => rank < Infinity).sort((a, b) => a.rank - b.rank).map(({ item }) => item);
}
