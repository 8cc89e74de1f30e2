// A connection to `macrodbg dap` outside any debug session, for requests about the whole run.

import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";

interface Message {
  request_seq?: number;
  success?: boolean;
  message?: string;
  body?: unknown;
}

export class Connection {
  private readonly server: ChildProcessWithoutNullStreams;
  private readonly waiting = new Map<number, (response: Message) => void>();
  private lastSeq = 0;
  private chunks: Buffer[] = [];
  /** The bytes that must still come before the message in `chunks` is complete. */
  private missing = 0;
  private failure?: string;

  constructor(binary: string) {
    let stderr = "";
    this.server = spawn(binary, ["dap"]);
    this.server.stdout.on("data", (chunk: Buffer) => {
      this.receive(chunk);
    });
    this.server.stderr.on("data", (chunk: Buffer) => (stderr += chunk.toString()));
    // A server that has gone is reported when it closes.
    this.server.stdin.on("error", () => undefined);
    this.server.on("error", (error) => (stderr += error.message));
    this.server.on("close", () => {
      this.failure = stderr.trim() || "macrodbg has exited";
      for (const settle of this.waiting.values()) {
        settle({ message: this.failure });
      }
    });
  }

  async request<Body>(command: string, args: object = {}): Promise<Body> {
    if (this.failure !== undefined) {
      throw new Error(this.failure);
    }
    const seq = ++this.lastSeq;
    const content = JSON.stringify({ seq, type: "request", command, arguments: args });
    this.server.stdin.write(`Content-Length: ${Buffer.byteLength(content)}\r\n\r\n${content}`);
    const response = await new Promise<Message>((settle) => this.waiting.set(seq, settle));
    this.waiting.delete(seq);
    if (!response.success) {
      throw new Error(response.message);
    }
    return response.body as Body;
  }

  /** The end of its input ends the server. */
  close(): void {
    this.server.stdin.end();
  }

  private receive(chunk: Buffer): void {
    this.chunks.push(chunk);
    this.missing -= chunk.length;
    while (this.missing <= 0) {
      const data = Buffer.concat(this.chunks);
      const header = /^Content-Length: (\d+)\r\n\r\n/.exec(data.toString("latin1", 0, 64));
      if (header === null) {
        return;
      }
      const end = header[0].length + Number(header[1]);
      this.missing = end - data.length;
      if (this.missing <= 0) {
        const message = JSON.parse(data.toString("utf8", header[0].length, end)) as Message;
        this.chunks = [data.subarray(end)];
        this.waiting.get(message.request_seq ?? 0)?.(message);
      }
    }
  }
}
