import { StoredView } from '../../store/packing/stored-view';
import type { Repository } from '../../store/repository';
import { protocolVersionOf, type Conversation, type ServingOptions } from './conversation';
import { UploadSession } from './upload-session';
import { uploadByVersion0 } from './upload-version-0';
import { uploadByVersion2 } from './upload-version-2';

/** Answers a clone or a fetch. It writes nothing and runs no program. A failure is sent, then thrown. */
export function* serveUploadPack(
  repository: Repository,
  options: ServingOptions = {},
): Conversation {
  const view = new StoredView(repository);
  const session = new UploadSession(view, options);
  try {
    yield* protocolVersionOf(options) === 2 ? uploadByVersion2(session) : uploadByVersion0(session);
  } catch (error) {
    const packet = session.failurePacket(error);
    if (packet) yield packet;
    throw error;
  } finally {
    view.close();
  }
}
