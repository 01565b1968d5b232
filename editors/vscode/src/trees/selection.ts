// The objects that a selector matches, and changes to all of them at once.

import * as vscode from "vscode";
import { carryOut } from "../outcome";
import type { EditOutcome, FieldChange, Prompt, Selected, SelectedObject } from "../protocol";
import { askUntilAccepted } from "../questions";
import { askForSelector } from "../selector-box";
import type { Services } from "../services";
import { fileName, tabsOf } from "../tabs";
import { counted } from "../wording";
import type { Entry } from "./entry";
import { ModelTree, type Listing } from "./tree";

const MOST_ROWS = 5000;
const LAST_SELECTOR = "ifcls.lastSelector";

const FIELD: Prompt = { prompt: "The field, such as Name, Pset_WallCommon.FireRating, type, storey or material", value: "", options: [] };
const FIELD_OF_SEVERAL: Prompt = { prompt: "The field", value: "", options: ["material", "classification", "document", "library", "group"] };
const VALUE: Prompt = { prompt: "The value", value: "", options: [] };

const OPERATIONS: (vscode.QuickPickItem & { op: FieldChange["op"]; prompts: Prompt[] })[] = [
  { op: "set", label: "Set a field", description: "An attribute, a property, the type, the storey, the material…", prompts: [FIELD, VALUE] },
  { op: "unset", label: "Unset a field", prompts: [FIELD] },
  { op: "add", label: "Add a value", description: "One more code, document or group", prompts: [FIELD_OF_SEVERAL, VALUE] },
  { op: "drop", label: "Drop a value", description: "One of several", prompts: [FIELD_OF_SEVERAL, VALUE] },
  { op: "delete", label: "Delete the objects", prompts: [] },
];

export class SelectionTree extends ModelTree<string> {
  constructor(services: Services) {
    super("ifcls.selection", services, true);
  }

  get file(): vscode.Uri | undefined {
    return this.subject?.file.uri;
  }

  async select(document: vscode.TextDocument): Promise<void> {
    const { server, context } = this.services;
    const selector = await askForSelector(server, document, context.workspaceState.get(LAST_SELECTOR, ""));
    if (selector !== undefined) {
      await context.workspaceState.update(LAST_SELECTOR, selector);
      await this.show(document.uri, selector);
    }
  }

  protected async list(document: vscode.TextDocument, selector: string, signal: AbortSignal): Promise<Listing> {
    const parameters = { selector, limit: MOST_ROWS };
    const { total, ids, objects, problems } = await this.services.server.askAbout<Selected>(document, "ifcls/select", parameters, signal);
    const lines = [`${counted(total, "object")} in ${fileName(document.uri)}: ${selector}`, ...problems.map((problem) => problem.message)];
    if (objects.length < total) {
      lines.push(`The first ${objects.length.toLocaleString()} are listed. The preview and edits take all.`);
    }
    return { entries: objects.map(entry), message: lines.join("\n"), marking: { selected: ids } };
  }

  /** Changes the objects of these rows, or else all that the selector matches. */
  async edit(rows?: Entry[]): Promise<void> {
    if (!this.subject) {
      throw new Error("select objects first");
    }
    const { server } = this.services;
    const selector = rows ? rows.flatMap(({ record }) => (record === undefined ? [] : `#${record}`)).join(", ") : this.subject.question;
    const document = await this.subject.file.open();
    const { total } = await server.askAbout<Selected>(document, "ifcls/select", { selector, limit: 0 });
    const objects = `${counted(total, "object")} in ${fileName(document.uri)}`;
    await vscode.window.showTextDocument(document, { viewColumn: tabsOf(document.uri)[0]?.group.viewColumn, preview: false });
    const operation = await vscode.window.showQuickPick(OPERATIONS, { title: `Edit ${objects}`, placeHolder: "One undo takes it all back" });
    if (!operation) {
      return;
    }
    await askUntilAccepted(`${operation.label}: ${objects}`, operation.prompts, ([field, value]) => {
      const changes = [{ op: operation.op, field: field?.trim(), value }];
      return carryOut(server, document, () => server.askAbout<EditOutcome>(document, "ifcls/editObjects", { selector, changes }));
    });
  }
}

function entry({ id, entity, globalId, name, storey }: SelectedObject, index: number): Entry {
  return {
    // A faulty text can have one id twice.
    key: `${index}/${id}`,
    label: name || entity,
    description: [`#${id} ${entity}`, storey].filter(Boolean).join(" · "),
    tooltip: globalId ?? undefined,
    icon: "symbol-field",
    record: id,
    startsOpen: false,
    children: [],
  };
}
