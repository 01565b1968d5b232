// Splits STEP text into records and their references. Judging the text is left to ifcls.

export interface StepRecord {
  id: number;
  /** In upper case. */
  entity: string;
  /** From the opening bracket up to the semicolon, without comments. */
  body: string;
  references: number[];
}

export type Records = Map<number, StepRecord>;

// A string does not run into a line that starts a record, so that a stray apostrophe spoils only its own.
const STRING = String.raw`'(?:[^'\\\r\n]+(?![^'\\\r\n])|\\\\|\\S\\.|\\(?!\\|S\\.)|[\r\n](?![ \t]*#\d+[ \t]*=))*'`;
const COMMENT = String.raw`/\*[^]*?(?:\*/|$)`;
const STRING_OR_COMMENT = new RegExp(`${STRING}|${COMMENT}`, "g");
const RECORD_TOKEN = new RegExp(String.raw`#(\d+)(?:\s*=\s*(\w*))?|;|${STRING}`, "g");
const ATTRIBUTE_TOKEN = new RegExp(`[(),]|${STRING}`, "g");

export interface StepFile {
  schema: string | undefined;
  records: Records;
}

/** Of two records with one id, the first counts. */
export function read(source: string): StepFile {
  const text = source.replace(STRING_OR_COMMENT, (found) => (found.startsWith("'") ? found : " "));
  const records: Records = new Map();
  let open: StepRecord | undefined;
  let bodyStart = 0;
  const close = (end: number): void => {
    if (open && !records.has(open.id)) {
      open.body = text.slice(bodyStart, end);
      records.set(open.id, open);
    }
    open = undefined;
  };
  for (const match of text.matchAll(RECORD_TOKEN)) {
    const [token, id, entity] = match;
    if (entity !== undefined) {
      close(match.index);
      open = { id: Number(id), entity: entity.toUpperCase(), body: "", references: [] };
      bodyStart = match.index + token.length;
    } else if (id !== undefined) {
      open?.references.push(Number(id));
    } else if (token === ";") {
      close(match.index);
    }
  }
  close(text.length);
  return { schema: /FILE_SCHEMA\s*\(\s*\(\s*'(\w+)/i.exec(text)?.[1]?.toUpperCase(), records };
}

/** The text of each attribute. */
export function attributes(record: StepRecord): string[] {
  const found: string[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: token, index } of record.body.matchAll(ATTRIBUTE_TOKEN)) {
    if (depth === 1 && (token === "," || token === ")")) {
      found.push(record.body.slice(start, index).trim());
      start = index + 1;
    }
    if (token === "(") {
      depth += 1;
      if (depth === 1) {
        start = index + 1;
      }
    } else if (token === ")") {
      depth -= 1;
    }
  }
  return found;
}

/** The ids in an attribute that holds a reference or a list of them. */
export function idsIn(attribute: string | undefined): number[] {
  return Array.from((attribute ?? "").matchAll(/#(\d+)/g), (match) => Number(match[1]));
}

/** The numbers in an attribute that holds no reference and no string. */
export function numbersIn(attribute: string | undefined): number[] {
  return Array.from((attribute ?? "").matchAll(/[-+]?\d+\.?\d*(?:E[-+]?\d+)?/gi), (match) => Number(match[0]));
}

/** What stands between the apostrophes of an attribute, still escaped. */
export function stringIn(attribute: string | undefined): string | undefined {
  return attribute?.startsWith("'") ? attribute.slice(1, -1) : undefined;
}

/** A file of just these records, in the plain spelling that web-ifc expects. */
export function write(schema: string, records: Iterable<StepRecord>): string {
  const lines = ["ISO-10303-21;", "HEADER;", `FILE_SCHEMA(('${schema}'));`, "ENDSEC;", "DATA;"];
  for (const record of records) {
    // web-ifc would end the string at the apostrophe of this escape.
    const body = record.body.replace(/\\\\|\\S\\'/g, (found) => (found.endsWith("'") ? "\\X\\A7" : found));
    lines.push(`#${record.id}=${record.entity}${body};`);
  }
  lines.push("ENDSEC;", "END-ISO-10303-21;");
  return lines.join("\n");
}
