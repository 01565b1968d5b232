import * as vscode from "vscode";

/**
 * What a click on a row runs. VS Code forgets a command's arguments as soon as a tree starts to refresh, while the old
 * rows can still be clicked. So each row has a command of its own, without arguments.
 */
export class RowCommands implements vscode.Disposable {
  private readonly kept = new Map<string, { registration: vscode.Disposable; run: () => unknown }>();

  constructor(private readonly prefix: string) {}

  /** A row that keeps its `key` keeps its command, which then runs the latest `run`. */
  keep(key: string, title: string, run: () => unknown): vscode.Command {
    const command = `${this.prefix}.${key}`;
    const registration = this.kept.get(key)?.registration ?? vscode.commands.registerCommand(command, () => this.kept.get(key)?.run());
    this.kept.set(key, { registration, run });
    return { command, title };
  }

  dispose(): void {
    for (const { registration } of this.kept.values()) {
      registration.dispose();
    }
    this.kept.clear();
  }
}
