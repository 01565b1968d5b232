import * as vscode from "vscode";

/** More than a menu has entries. */
const MOST_KEPT = 32;

/**
 * The commands that run after the edits of code actions. VS Code forgets a command's arguments when it next looks for
 * actions, which a slow edit gives it time to do. So each command is kept here, under a name of its own.
 */
export class FollowUps implements vscode.Disposable {
  private readonly kept: vscode.Disposable[] = [];
  private count = 0;

  keep(title: string, run: () => unknown): vscode.Command {
    this.count += 1;
    const command = `ifcls.followUp.${this.count}`;
    this.kept.push(vscode.commands.registerCommand(command, run));
    if (this.kept.length > MOST_KEPT) {
      this.kept.shift()?.dispose();
    }
    return { title, command };
  }

  dispose(): void {
    vscode.Disposable.from(...this.kept).dispose();
  }
}
