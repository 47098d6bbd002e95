import { hasErrorCode } from '../format/errors';
import { Programs } from '../store/programs/programs';
import type { Server } from '../transport/serving/daemon-request';
import type { SignatureChecker } from '../transport/serving/push-certificate';
import { serveReceivePack } from '../transport/serving/receive-pack';
import { verifyPayload } from './signing/verify';

const letters = {
  good: 'G',
  bad: 'B',
  expired: 'X',
  'expired-key': 'Y',
  'revoked-key': 'R',
  unchecked: 'E',
};

/** receive-pack, with the signing programs that check a push's certificate. */
export const receivePushes: Server = (repository, options) => {
  const scope = { repository, programs: new Programs(repository, options.policy) };
  const checkSignature: SignatureChecker = (signed) => {
    try {
      const { status, signer, key } = verifyPayload(scope, 'the push', signed);
      return { status: status === 'good' && signer === null ? 'U' : letters[status], signer, key };
    } catch (error) {
      if (!hasErrorCode(error, 'signing-failed', 'bad-config')) throw error;
      return { status: letters.unchecked, signer: null, key: null };
    }
  };
  return serveReceivePack(repository, { ...options, checkSignature });
};
