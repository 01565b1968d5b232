// Walks over ids. Nothing here recurses, since a chain of records can be longer than the stack is deep.

export type Links = (id: number) => readonly number[];

export function append<Key, Value>(lists: Map<Key, Value[]>, key: Key, value: Value): void {
  const list = lists.get(key);
  if (list) {
    list.push(value);
  } else {
    lists.set(key, [value]);
  }
}

/** The starts and all that they lead to, the nearest first. */
export function reachable(starts: Iterable<number>, links: Links): Set<number> {
  const found = new Set(starts);
  for (const id of found) {
    for (const next of links(id)) {
      found.add(next);
    }
  }
  return found;
}

/** The links among these ids, the other way round. */
export function reversed(ids: Iterable<number>, links: Links): Links {
  const sources = new Map<number, number[]>();
  for (const id of ids) {
    for (const next of links(id)) {
      append(sources, next, id);
    }
  }
  return (id) => sources.get(id) ?? [];
}

/** Whether any of the starts leads into a circle. */
export function meetsCircle(starts: Iterable<number>, links: Links): boolean {
  const done = new Set<number>();
  const onPath = new Set<number>();
  const path: { id: number; rest: number[] }[] = [];
  const enter = (id: number): void => {
    if (!done.has(id)) {
      onPath.add(id);
      path.push({ id, rest: [...links(id)] });
    }
  };
  for (const start of starts) {
    enter(start);
    for (let step = path.at(-1); step; step = path.at(-1)) {
      const next = step.rest.pop();
      if (next === undefined) {
        onPath.delete(step.id);
        done.add(step.id);
        path.pop();
      } else if (onPath.has(next)) {
        return true;
      } else {
        enter(next);
      }
    }
  }
  return false;
}
