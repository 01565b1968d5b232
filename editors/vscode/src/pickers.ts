// The searchable list behind a code action such as "Set property…".

import * as vscode from "vscode";
import { carryOut } from "./outcome";
import type { Choices, EditOutcome } from "./protocol";
import { askUntilAccepted } from "./questions";
import { matching } from "./search";
import type { Server } from "./server";
import { plain } from "./wording";

/** `picker` is the server's own, and goes back to it as it is. */
export async function pick(server: Server, picker: object): Promise<void> {
  const document = vscode.window.activeTextEditor?.document;
  if (!document) {
    return;
  }
  const { title, isChosen, choices } = await server.ask<Choices>("ifcls/choices", picker);
  const items = choices.map((choice) => ({ label: plain(choice.label), description: plain(choice.detail ?? ""), alwaysShow: true, choice }));
  const picked = isChosen ? items[0] : await search(title, items);
  if (picked) {
    const { label, input, data } = picked.choice;
    await askUntilAccepted(label, input?.prompts ?? [], (values) =>
      carryOut(server, document, () => server.ask<EditOutcome>("ifcls/choose", { data, values })),
    );
  }
}

/** VS Code's own search wants the words in their order, and would sort by name what the server has sorted by use. */
function search<Item extends vscode.QuickPickItem>(title: string, items: Item[]): Promise<Item | undefined> {
  const list = vscode.window.createQuickPick<Item>();
  Object.assign(list, { title, items, placeholder: "Type to search", sortByLabel: false });
  return new Promise((resolve) => {
    list.onDidChangeValue((typed) => {
      list.items = matching(items, typed);
    });
    list.onDidAccept(() => {
      // Enter can come before the list has followed the last key.
      const picked = [list.selectedItems[0], list.items[0]].find((item) => item && list.items.includes(item));
      if (picked) {
        resolve(picked);
        list.hide();
      }
    });
    list.onDidHide(() => {
      resolve(undefined);
      list.dispose();
    });
    list.show();
  });
}
