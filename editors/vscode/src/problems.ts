// Shows the findings of `macrodbg check` as problems when a macro file is saved.

import { execFile } from "node:child_process";
import * as path from "node:path";
import * as vscode from "vscode";

import { type Launch, findBinary, isMacroFile, launchOf, requireBinary, settings } from "./settings";

const FOUND_SOMETHING = 1;
const MAX_REPORT = 64 * 1024 * 1024;

/** Lines and columns count from 1, columns in characters. */
interface Place {
  file: string;
  line: number;
  column: number;
}

interface Finding extends Place {
  severity: "error" | "warning";
  name: string | null;
  message: string;
  notes: ({ message: string } | ({ message: string } & Place))[];
}

/** The latest check of one source. Its problems may lie in files that the source includes. */
class Check {
  private readonly problems = vscode.languages.createDiagnosticCollection();
  private readonly abort = new AbortController();

  async run(binary: string, source: vscode.Uri): Promise<void> {
    const launch = launchOf(source);
    const found = await findings(binary, launch, this.abort.signal);
    const entries = await Promise.all(found.map((finding) => toEntry(finding, launch)));
    if (!this.abort.signal.aborted) {
      this.problems.set(entries);
    }
  }

  dispose(): void {
    this.abort.abort();
    this.problems.dispose();
  }
}

export function registerProblems(): vscode.Disposable[] {
  const checks = new Map<vscode.TextDocument, Check>();
  // A missing binary is reported at the first save only.
  let locateBinary = requireBinary;
  const forget = (document: vscode.TextDocument) => {
    checks.get(document)?.dispose();
    checks.delete(document);
  };
  const onSave = async (document: vscode.TextDocument) => {
    forget(document);
    if (!isMacroFile(document) || !settings(document.uri).get<boolean>("checkOnSave", true)) {
      return;
    }
    const binary = locateBinary();
    locateBinary = findBinary;
    if (binary !== undefined) {
      const check = new Check();
      checks.set(document, check);
      await check.run(binary, document.uri);
    }
  };
  return [
    vscode.workspace.onDidSaveTextDocument(onSave),
    vscode.workspace.onDidCloseTextDocument(forget),
    new vscode.Disposable(() => {
      [...checks.keys()].forEach(forget);
    }),
  ];
}

/** A check that cannot run is itself a finding, at the start of the source. */
function findings(binary: string, launch: Launch, signal: AbortSignal): Promise<Finding[]> {
  const args = [
    ...["check", "--message-format=json"],
    ...(launch.language === undefined ? [] : [`--lang=${launch.language}`]),
    ...(launch.allowSystem ? ["--allow-system"] : []),
    ...Object.entries(launch.defines).flatMap(([name, text]) => ["-D", `${name}=${text}`]),
    ...launch.includeFolders.flatMap((folder) => ["-I", folder]),
    launch.program,
  ];
  const options = { cwd: launch.cwd, signal, maxBuffer: MAX_REPORT };
  return new Promise((resolve) => {
    execFile(binary, args, options, (error, stdout, stderr) => {
      if (error === null || error.code === FOUND_SOMETHING) {
        const lines = stdout.split("\n").filter((line) => line !== "");
        resolve(lines.map((line) => JSON.parse(line) as Finding));
      } else {
        const start = { file: launch.program, line: 1, column: 1 };
        const message = stderr.trim() || error.message;
        resolve([{ ...start, severity: "error", name: null, message, notes: [] }]);
      }
    }).stdin?.end();
  });
}

async function toEntry(
  finding: Finding,
  launch: Launch,
): Promise<[vscode.Uri, vscode.Diagnostic[]]> {
  const { uri, range } = await locate(finding, launch);
  const { Error, Warning } = vscode.DiagnosticSeverity;
  const severity = finding.severity === "error" ? Error : Warning;
  const problem = new vscode.Diagnostic(range, finding.message, severity);
  problem.source = "macrodbg";
  problem.code = finding.name ?? undefined;
  const related: vscode.DiagnosticRelatedInformation[] = [];
  for (const note of finding.notes) {
    if ("file" in note) {
      const location = await locate(note, launch);
      related.push(new vscode.DiagnosticRelatedInformation(location, note.message));
    } else {
      problem.message += `\n${note.message}`;
    }
  }
  problem.relatedInformation = related;
  return [uri, [problem]];
}

/** The word at a place. A place in text that a macro built is in no file, and means the source. */
async function locate({ file, line, column }: Place, launch: Launch): Promise<vscode.Location> {
  try {
    const document = await vscode.workspace.openTextDocument(path.resolve(launch.cwd, file));
    const { text, lineNumber } = document.lineAt(Math.min(line, document.lineCount) - 1);
    const characters = Array.from(text);
    const start = characters.slice(0, column - 1).join("").length;
    const length = /^\S?\w*/u.exec(text.slice(start))?.[0].length ?? 0;
    const range = new vscode.Range(lineNumber, start, lineNumber, start + length);
    return new vscode.Location(document.uri, range);
  } catch {
    return new vscode.Location(vscode.Uri.file(launch.program), new vscode.Position(0, 0));
  }
}
