// "Show expansion", and "Where did this come from?" in the document that it opens.

import * as vscode from "vscode";

import { Connection } from "./connection";
import { findBinary, launchOf, requireBinary } from "./settings";

const SCHEME = "macrodbg-expansion";

interface Expansion {
  text: string;
  incomplete?: string;
}

interface Link {
  description: string;
  source: { name: string; path?: string };
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

interface Origin {
  links: Link[];
  remarks: string[];
}

/** Each open expansion keeps its server, so that origins belong to the text that is shown. */
class Expansions implements vscode.TextDocumentContentProvider {
  private readonly connections = new Map<string, Connection>();
  private readonly changes = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changes.event;

  async provideTextDocumentContent(uri: vscode.Uri): Promise<string> {
    this.close(uri);
    const connection = new Connection(findBinary() ?? "macrodbg");
    this.connections.set(uri.toString(), connection);
    const conventions = { adapterID: "macrodbg", linesStartAt1: false, columnsStartAt1: false };
    try {
      await connection.request("initialize", conventions);
      await connection.request("launch", launchOf(vscode.Uri.parse(uri.query)));
      const { text, incomplete } = await connection.request<Expansion>("macrodbg/expansion");
      if (incomplete !== undefined) {
        void vscode.window.showWarningMessage(`The expansion is not complete: ${incomplete}`);
      }
      return text;
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  async origin(uri: vscode.Uri, { line, character }: vscode.Position): Promise<Origin | undefined> {
    const connection = this.connections.get(uri.toString());
    return connection?.request<Origin>("macrodbg/origin", { line, column: character });
  }

  /** Any saved file may be one that a source includes. */
  refresh(): void {
    for (const uri of this.connections.keys()) {
      this.changes.fire(vscode.Uri.parse(uri));
    }
  }

  close(uri: vscode.Uri): void {
    this.connections.get(uri.toString())?.close();
    this.connections.delete(uri.toString());
  }

  dispose(): void {
    for (const connection of this.connections.values()) {
      connection.close();
    }
    this.changes.dispose();
  }
}

export function registerExpansions(): vscode.Disposable[] {
  const expansions = new Expansions();
  return [
    vscode.Disposable.from(expansions),
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, expansions),
    vscode.workspace.onDidSaveTextDocument(() => {
      expansions.refresh();
    }),
    vscode.workspace.onDidCloseTextDocument((document) => {
      expansions.close(document.uri);
    }),
    vscode.commands.registerCommand("macrodbg.showExpansion", showExpansion),
    vscode.commands.registerCommand("macrodbg.showOrigin", () => showOrigin(expansions)),
  ];
}

async function showExpansion(): Promise<void> {
  const source = vscode.window.activeTextEditor?.document;
  if (source === undefined || requireBinary() === undefined) {
    return;
  }
  if (source.isDirty) {
    await source.save();
  }
  const path = `${source.uri.path} (expansion)`;
  const uri = vscode.Uri.from({ scheme: SCHEME, path, query: source.uri.toString() });
  await vscode.window.showTextDocument(uri, { viewColumn: vscode.ViewColumn.Beside });
}

async function showOrigin(expansions: Expansions): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  const origin = editor && (await expansions.origin(editor.document.uri, editor.selection.start));
  if (editor === undefined || origin === undefined) {
    return;
  }
  const links = origin.links.map((link) => ({
    label: link.description,
    description: `${link.source.name}:${link.line + 1}:${link.column + 1}`,
    link,
  }));
  const remarks = origin.remarks.map((label) => ({ label: `$(info) ${label}`, link: undefined }));
  const title = "Where did this come from?";
  const link = (await vscode.window.showQuickPick([...links, ...remarks], { title }))?.link;
  if (link?.source.path === undefined) {
    return;
  }
  const source = vscode.window.visibleTextEditors.find(
    (visible) => visible.document.uri.toString() === editor.document.uri.query,
  );
  await vscode.window.showTextDocument(vscode.Uri.file(link.source.path), {
    selection: new vscode.Range(link.line, link.column, link.endLine, link.endColumn),
    viewColumn: source?.viewColumn ?? vscode.ViewColumn.One,
  });
}
