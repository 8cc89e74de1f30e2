// The entry point. Each feature is a module that registers itself.

import type * as vscode from "vscode";

import { registerDebugging } from "./debugging";
import { registerExpansions } from "./expansion";
import { registerProblems } from "./problems";

export function activate(context: vscode.ExtensionContext): void {
  context.subscriptions.push(...registerDebugging(), ...registerExpansions(), ...registerProblems());
}
