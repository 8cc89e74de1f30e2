// What the user's settings mean: which binary to run, on which files, and how.

import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";

/** The ids of VS Code's language modes, which are macrodbg's too. */
const LANGUAGES = ["mp", "mpl", "ml1", "stdl", "u", "m4", "autoconf"];

/** The arguments of the `launch` request that the settings decide. */
export interface Launch {
  program: string;
  cwd: string;
  language?: string;
  defines: Record<string, string>;
  includeFolders: string[];
  allowSystem: boolean;
}

export function settings(file?: vscode.Uri): vscode.WorkspaceConfiguration {
  return vscode.workspace.getConfiguration("macrodbg", file);
}

export function isMacroFile(document: vscode.TextDocument): boolean {
  const pattern = settings(document.uri).get<string>("files", "");
  const isListed = pattern !== "" && vscode.languages.match({ pattern }, document) > 0;
  return document.uri.scheme === "file" && (isListed || LANGUAGES.includes(document.languageId));
}

export function launchOf(file: vscode.Uri): Launch {
  const own = settings(file);
  const cwd = path.dirname(file.fsPath);
  const root = vscode.workspace.getWorkspaceFolder(file)?.uri.fsPath ?? cwd;
  const document = vscode.workspace.textDocuments.find(
    (open) => open.uri.toString() === file.toString(),
  );
  return {
    program: file.fsPath,
    cwd,
    language: LANGUAGES.find((id) => id === document?.languageId),
    defines: own.get("defines", {}),
    includeFolders: own.get<string[]>("includeFolders", []).map((name) => path.resolve(root, name)),
    allowSystem: own.get("allowSystem", false),
  };
}

/** The absolute path of the binary. VS Code does not search PATH for a debug adapter. */
export function findBinary(): string | undefined {
  const name = settings().get("path", "macrodbg");
  const cargo = process.env.CARGO_HOME ?? path.join(os.homedir(), ".cargo");
  const folders = [...(process.env.PATH ?? "").split(path.delimiter), path.join(cargo, "bin")];
  return folders
    .filter((folder) => path.isAbsolute(folder))
    .map((folder) => path.resolve(folder, name))
    .flatMap((file) => (process.platform === "win32" ? [`${file}.exe`, file] : [file]))
    .find(isExecutable);
}

/** As `findBinary`, and says what to do if there is none. */
export function requireBinary(): string | undefined {
  const binary = findBinary();
  if (binary === undefined) {
    void reportMissingBinary();
  }
  return binary;
}

async function reportMissingBinary(): Promise<void> {
  const message =
    `"${settings().get("path", "")}" was not found. Install it with "cargo install --path ." ` +
    'in the source folder of macrodbg, or set "macrodbg.path".';
  if (await vscode.window.showErrorMessage(message, "Set the path")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "macrodbg.path");
  }
}

function isExecutable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}
