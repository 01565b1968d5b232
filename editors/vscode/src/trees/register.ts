// The tree of a model's documents, libraries and classifications.

import * as vscode from "vscode";
import type { Services } from "../services";
import { fileName, isReadOnly } from "../tabs";
import type { Entry } from "./entry";
import { group, REGISTERS, type Row } from "./register-entries";
import { ModelTree, type Listing } from "./tree";

interface Listed {
  register: string;
  rows: Row[];
  notice: string | null;
}

/** Shows the register of the IFC file that was last in front. */
export class RegisterTree extends ModelTree<null> {
  constructor(services: Services) {
    super("ifcls.register", services);
    this.listeners.push(
      vscode.window.onDidChangeActiveTextEditor(async (editor) => {
        const document = editor?.document;
        if (this.subject && document?.languageId === "ifc" && !this.subject.file.is(document) && !isReadOnly(document.uri)) {
          await this.turnTo(document.uri, null);
        }
      }),
    );
  }

  protected async list(document: vscode.TextDocument, _: null, signal: AbortSignal): Promise<Listing> {
    const listed = await this.services.server.askAbout<Listed[]>(document, "ifcls/register", {}, signal);
    const entries: Entry[] = [];
    const remarks: string[] = [];
    for (const register of REGISTERS) {
      const { rows = [], notice } = listed.find((it) => it.register === register.name) ?? {};
      if (rows.length > 0) {
        entries.push(group(register, rows, fileName(document.uri)));
      }
      if (notice) {
        remarks.push(`${register.title}: ${notice}.`);
      }
    }
    if (entries.length === 0 && remarks.length === 0) {
      remarks.push("This model has no documents, libraries or classifications.");
    }
    return { entries, message: remarks.join(" ") };
  }
}
