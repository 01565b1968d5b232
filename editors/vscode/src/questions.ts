import * as vscode from "vscode";
import { LSPErrorCodes, ResponseError } from "vscode-languageclient";
import type { Prompt } from "./protocol";
import { plain } from "./wording";

/**
 * Asks each question, and hands over the answers. If `use` refuses them, they are asked for again with its reason,
 * until the user gives up.
 */
export async function askUntilAccepted(title: string, prompts: Prompt[], use: (answers: string[]) => Promise<void>): Promise<void> {
  const answers = prompts.map((prompt) => prompt.value);
  let refusal: string | undefined;
  for (;;) {
    for (const [index, prompt] of prompts.entries()) {
      const answer = await ask(plain(title), { ...prompt, value: answers[index] ?? "" }, refusal);
      if (answer === undefined) {
        return;
      }
      answers[index] = answer;
    }
    try {
      await use(answers);
      return;
    } catch (error) {
      // Only a text box has room for the reason, and only a refusal is helped by other answers.
      const isRefusal = error instanceof ResponseError && error.code === LSPErrorCodes.RequestFailed;
      if (!isRefusal || prompts.every((prompt) => prompt.options.length > 0)) {
        throw error;
      }
      refusal = plain(error.message.replaceAll("\n", "; "));
    }
  }
}

async function ask(title: string, { prompt, value, options }: Prompt, refusal: string | undefined): Promise<string | undefined> {
  if (options.length > 0) {
    const items = options.map((option) => ({ label: plain(option), option }));
    return (await vscode.window.showQuickPick(items, { title, placeHolder: prompt, ignoreFocusOut: true }))?.option;
  }
  const box = vscode.window.createInputBox();
  Object.assign(box, { title, prompt: plain(prompt), value, ignoreFocusOut: true, validationMessage: refusal });
  return new Promise((resolve) => {
    box.onDidChangeValue((typed) => {
      box.validationMessage = typed === value ? refusal : undefined;
    });
    box.onDidAccept(() => {
      resolve(box.value);
      box.hide();
    });
    box.onDidHide(() => {
      resolve(undefined);
      box.dispose();
    });
    box.show();
  });
}
