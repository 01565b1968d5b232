// The box in which a selector is typed. It counts the matches, and points at mistakes.

import * as vscode from "vscode";
import type { Selected, SelectorProblem } from "./protocol";
import type { Server } from "./server";
import { counted, plain, reasonOf } from "./wording";

const TYPING_PAUSE_MS = 150;
const HINT = "Entities and tests, joined by commas. ! takes away, and + unites.";
/** How many characters are quoted on each side of a mistake. */
const CONTEXT = 24;

export function askForSelector(server: Server, document: vscode.TextDocument, last: string): Promise<string | undefined> {
  const box = vscode.window.createInputBox();
  box.title = "Select Objects";
  box.placeholder = "IfcWall, Pset_WallCommon.IsExternal=TRUE";
  box.prompt = HINT;
  box.value = last;
  box.ignoreFocusOut = true;
  let trying = new AbortController();
  let timer: NodeJS.Timeout | undefined;

  /** Gives nothing if there is no answer for what is in the box now. */
  const tryOut = async (): Promise<Selected | undefined> => {
    const { signal } = trying;
    const selector = box.value;
    if (selector.trim() === "") {
      return undefined;
    }
    try {
      const selected = await server.askAbout<Selected>(document, "ifcls/select", { selector, limit: 0 }, signal);
      signal.throwIfAborted();
      box.prompt = `${counted(selected.total, "object")}.`;
      box.validationMessage = remark(selector, selected);
      return selected;
    } catch (error) {
      if (!signal.aborted) {
        box.validationMessage = plain(reasonOf(error));
      }
      return undefined;
    }
  };
  const stopTrying = (): void => {
    clearTimeout(timer);
    trying.abort();
    trying = new AbortController();
  };

  return new Promise((resolve) => {
    box.onDidChangeValue(() => {
      stopTrying();
      box.prompt = HINT;
      box.validationMessage = undefined;
      timer = setTimeout(() => void tryOut(), TYPING_PAUSE_MS);
    });
    box.onDidAccept(async () => {
      stopTrying();
      const selected = await tryOut();
      const mistake = selected && firstError(selected);
      if (mistake) {
        box.valueSelection = [mistake.start, mistake.end];
      } else if (selected) {
        resolve(box.value);
        box.hide();
      }
    });
    box.onDidHide(() => {
      stopTrying();
      resolve(undefined);
      box.dispose();
    });
    box.show();
    void tryOut();
  });
}

function firstError({ problems }: Selected): SelectorProblem | undefined {
  return problems.find((problem) => problem.severity === "error");
}

/** The box cannot underline, so the message quotes the place. */
function remark(selector: string, selected: Selected): vscode.InputBoxValidationMessage | undefined {
  const problem = firstError(selected) ?? selected.problems[0];
  if (!problem) {
    return undefined;
  }
  const { start, end, severity, message } = problem;
  const before = start > CONTEXT ? `…${selector.slice(start - CONTEXT, start)}` : selector.slice(0, start);
  const after = selector.length - end > CONTEXT ? `${selector.slice(end, end + CONTEXT)}…` : selector.slice(end);
  const { Error, Warning } = vscode.InputBoxValidationSeverity;
  return { message: plain(`${before}▶${selector.slice(start, end)}◀${after} — ${message}`), severity: severity === "error" ? Error : Warning };
}
