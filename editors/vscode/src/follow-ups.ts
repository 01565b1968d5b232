import * as vscode from "vscode";
import { refusal } from "./wording";

/** More than a menu has entries. */
const MOST_KEPT = 32;

interface Reservation {
  name: string;
  /** The command that the server gave the action. */
  original: vscode.Command | undefined;
}

type Resolver = () => vscode.ProviderResult<vscode.CodeAction>;

/**
 * The commands that run after the edits of code actions. When VS Code next looks for actions, which a slow server gives
 * it time to do, it forgets a command's arguments and drops a command that resolving gives. So each action is offered
 * with a command of its own without arguments, and resolving decides what that does.
 */
export class FollowUps implements vscode.Disposable {
  private readonly reservations = new WeakMap<vscode.CodeAction, Reservation>();
  private readonly kept = new Map<string, vscode.Disposable>();
  private count = 0;

  /** For an action that VS Code will resolve before it runs it. */
  reserve(action: vscode.CodeAction): void {
    this.count += 1;
    const name = `ifcls.followUp.${this.count}`;
    this.reservations.set(action, { name, original: action.command });
    action.command = { title: action.title, command: name };
  }

  async resolve(action: vscode.CodeAction, askServer: Resolver): Promise<vscode.CodeAction> {
    const reservation = this.reservations.get(action);
    if (!reservation) {
      return action;
    }
    const { name, original } = reservation;
    const answer = new vscode.CodeAction(action.title, action.kind);
    action.command = original;
    try {
      const resolved = await askServer();
      const command = resolved?.command;
      const parameters: unknown[] = command?.arguments ?? [];
      answer.edit = resolved?.edit;
      this.keep(name, () => command && vscode.commands.executeCommand(command.command, ...parameters));
    } catch (error) {
      // An action may be resolved as soon as the menu's focus passes over it, so its refusal waits until it is chosen.
      const reason = error instanceof vscode.CancellationError ? new Error("the text changed meanwhile") : error;
      this.keep(name, () => void vscode.window.showErrorMessage(refusal(reason)));
    }
    return answer;
  }

  private keep(name: string, run: () => unknown): void {
    this.forget(name);
    this.kept.set(name, vscode.commands.registerCommand(name, run));
    for (const oldest of [...this.kept.keys()].slice(0, -MOST_KEPT)) {
      this.forget(oldest);
    }
  }

  private forget(name: string): void {
    this.kept.get(name)?.dispose();
    this.kept.delete(name);
  }

  dispose(): void {
    vscode.Disposable.from(...this.kept.values()).dispose();
  }
}
