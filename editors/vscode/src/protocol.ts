// The server's extensions to the protocol, which docs/editors.md describes.

import type { Range, WorkspaceEdit } from "vscode-languageclient";

export interface EditOutcome {
  edit: WorkspaceEdit;
  /** In the text after the edit. */
  reveal: Range | null;
  notice: string | null;
}

export interface SelectedObject {
  id: number;
  entity: string;
  globalId: string | null;
  name: string | null;
  storey: string | null;
}

export interface SelectorProblem {
  severity: "error" | "warning";
  message: string;
  start: number;
  end: number;
}

export interface Selected {
  total: number;
  ids: number[];
  /** The first of them. */
  objects: SelectedObject[];
  problems: SelectorProblem[];
}

export type FieldChange = { op: "set" | "add" | "drop"; field: string; value: string } | { op: "unset"; field: string } | { op: "delete" };

export type Base = { revision: string } | { uri: string };

export interface Change {
  change: "added" | "changed" | "removed";
  global_id: string | null;
  entity: string;
  old_id: number | null;
  new_id: number | null;
  fields: { field: string }[];
  title: string;
  lines: string[];
}

export interface Changes {
  changes: Change[];
  oldText: string | null;
}

export interface Prompt {
  prompt: string;
  value: string;
  options: string[];
}

export interface Choice {
  label: string;
  detail: string | null;
  input: { prompts: Prompt[] } | null;
  data: unknown;
}

export interface Choices {
  title: string;
  /** The menu's entry was the one choice, so no list is shown. */
  isChosen: boolean;
  choices: Choice[];
}
