import {
  type Connection,
  createConnection,
  ErrorCodes,
  Message,
  type ResponseMessage,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-languageserver/node';

type Phase = 'starting' | 'serving' | 'ending';

function refusalOf(method: string, phase: Phase): ResponseMessage['error'] {
  if (phase === 'ending') return { code: ErrorCodes.InvalidRequest, message: 'The server has been shut down.' };
  if (phase === 'starting' && method !== 'initialize')
    return { code: ErrorCodes.ServerNotInitialized, message: "The first request has to be 'initialize'." };
  if (phase === 'serving' && method === 'initialize')
    return { code: ErrorCodes.InvalidRequest, message: 'The server has been initialized already.' };
  return undefined;
}

/** A connection on stdin and stdout. It answers messages that are out of order or no JSON, which the library does not. */
export function connectToStdio(): Connection {
  const [reader, writer] = [new StreamMessageReader(process.stdin), new StreamMessageWriter(process.stdout)];
  let phase: Phase = 'starting';
  const refuse = (id: ResponseMessage['id'], error: ResponseMessage['error']): void => {
    const response: ResponseMessage = { jsonrpc: '2.0', id, error };
    void writer.write(response);
  };
  const handleMessage = (message: Message, next: (message: Message) => void): void => {
    if (Message.isNotification(message) && phase !== 'serving' && message.method !== 'exit') return;
    if (Message.isRequest(message)) {
      const refusal = refusalOf(message.method, phase);
      if (refusal) return refuse(message.id, refusal);
      if (message.method === 'initialize') phase = 'serving';
      if (message.method === 'shutdown') phase = 'ending';
    }
    next(message);
  };
  reader.onError(({ message }) => refuse(null, { code: ErrorCodes.ParseError, message }));
  for (const event of ['end', 'close']) process.stdin.on(event, () => process.exit(phase === 'ending' ? 0 : 1));
  return createConnection(reader, writer, { messageStrategy: { handleMessage } });
}
