// Starts `macrodbg dap`, with or without a launch.json.

import * as path from "node:path";
import * as vscode from "vscode";

import { findBinary, isMacroFile, launchOf, requireBinary } from "./settings";

const TYPE = "macrodbg";

export function registerDebugging(): vscode.Disposable[] {
  updateContext();
  return [
    vscode.window.onDidChangeActiveTextEditor(updateContext),
    // This fires when a document's language changes, too.
    vscode.workspace.onDidOpenTextDocument(updateContext),
    vscode.commands.registerCommand("macrodbg.debug", debugOpenFile),
    vscode.debug.registerDebugConfigurationProvider(TYPE, {
      resolveDebugConfiguration: (_, given) => (given.request ? given : forOpenFile(given)),
      resolveDebugConfigurationWithSubstitutedVariables: withSettings,
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory(TYPE, {
      createDebugAdapterDescriptor: () =>
        new vscode.DebugAdapterExecutable(findBinary() ?? TYPE, ["dap"]),
    }),
  ];
}

/** VS Code chooses a debugger by language, so F5 is bound for macro files of any language. */
function updateContext(): void {
  const document = vscode.window.activeTextEditor?.document;
  const isOurs = document !== undefined && isMacroFile(document);
  void vscode.commands.executeCommand("setContext", "macrodbg.isMacroFile", isOurs);
}

async function debugOpenFile(options?: { prefersLaunchFile?: boolean }): Promise<void> {
  const file = vscode.window.activeTextEditor?.document.uri;
  const configured = vscode.workspace.getConfiguration("launch", file).get("configurations", []);
  if (file === undefined || (options?.prefersLaunchFile && configured.length > 0)) {
    await vscode.commands.executeCommand("workbench.action.debug.start");
  } else {
    await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(file), forOpenFile({}));
  }
}

/** With no breakpoint to run to, the session stops at the start. */
function forOpenFile(given: Partial<vscode.DebugConfiguration>): vscode.DebugConfiguration {
  const file = vscode.window.activeTextEditor?.document.uri;
  const isInFile = (breakpoint: vscode.Breakpoint) =>
    breakpoint instanceof vscode.SourceBreakpoint &&
    breakpoint.enabled &&
    breakpoint.location.uri.toString() === file?.toString();
  return {
    ...given,
    type: TYPE,
    request: "launch",
    name: path.basename(file?.fsPath ?? TYPE),
    program: file?.fsPath,
    stopOnEntry: !vscode.debug.breakpoints.some(isInFile),
  };
}

/** Fills in what the configuration leaves out. Giving nothing cancels the session. */
function withSettings(
  folder: vscode.WorkspaceFolder | undefined,
  given: vscode.DebugConfiguration,
): vscode.DebugConfiguration | undefined {
  if (requireBinary() === undefined) {
    return undefined;
  }
  const { program, cwd } = given as { program?: string; cwd?: string };
  if (program === undefined) {
    return given;
  }
  const base = path.resolve(folder?.uri.fsPath ?? "", cwd ?? "");
  const launch = launchOf(vscode.Uri.file(path.resolve(base, program)));
  return { ...launch, ...given, program: launch.program, cwd: cwd ? base : launch.cwd };
}
