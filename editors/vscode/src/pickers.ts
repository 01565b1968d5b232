// The searchable list behind a code action such as "Set property…".

import * as vscode from "vscode";
import { carryOut } from "./outcome";
import type { Choices, EditOutcome } from "./protocol";
import { askUntilAccepted } from "./questions";
import type { Server } from "./server";
import { plain } from "./wording";

/** `picker` is the server's own, and goes back to it as it is. */
export async function pick(server: Server, picker: object): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (!document) {
    return;
  }
  const { title, choices } = await server.ask<Choices>("ifcls/choices", picker);
  const items = choices.map((choice) => ({ label: plain(choice.label), description: plain(choice.detail ?? ""), choice }));
  const picked = await vscode.window.showQuickPick(items, { title, placeHolder: "Type to search", matchOnDescription: true });
  if (picked) {
    const { label, input, data } = picked.choice;
    await askUntilAccepted(label, input?.prompts ?? [], (values) =>
      carryOut(server, document, () => server.ask<EditOutcome>("ifcls/choose", { data, values })),
    );
  }
}
