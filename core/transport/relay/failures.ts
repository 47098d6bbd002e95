import { PlaitError } from '../../format/errors';
import type { Config } from '../../store/config/config';
import { connectionCut } from '../packet-reader';
import type { RelayFailure } from './messages';

const usualStallSeconds = 120;

const causes: Record<string, string> = {
  ENOTFOUND: 'there is no host of that name',
  EAI_AGAIN: 'its name could not be looked up',
  ECONNREFUSED: 'nothing is listening there',
  ECONNRESET: 'it ended the connection',
  ETIMEDOUT: 'it did not answer',
  ENETUNREACH: 'the network is unreachable',
  EHOSTUNREACH: 'there is no route to it',
};

export function stallSecondsOf(config: Config): number {
  return config.getInteger('plait.stallTimeout') ?? usualStallSeconds;
}

/** `host` is whom the connection was for, as it is to be shown. */
export function networkError({ code, message, stage }: RelayFailure, host: string): PlaitError {
  const cause = causes[code] ?? message.trim().replace(/\.$/, '');
  if (stage === 'tls' && /CERT|SIGNATURE|ISSUER|_CA$|INVALID_PURPOSE/.test(code)) {
    return new PlaitError(
      'bad-certificate',
      `The certificate of ${host} cannot be trusted: ${cause}. If a private authority issued it, name that authority's certificate in http.sslCAInfo.`,
      { host },
    );
  }
  if (stage === 'transfer' && ['ECONNRESET', 'EPIPE', 'Z_BUF_ERROR'].includes(code)) {
    return connectionCut();
  }
  const sentence = {
    proxy: `The proxy could not be used to reach ${host}: ${cause}. Check http.proxy and the proxy variables.`,
    connect: `${host} could not be reached: ${cause}. Check the address and the network.`,
    tls: `No secure connection to ${host} could be made: ${cause}. Check the address and the http.ssl settings.`,
    transfer: `The exchange with ${host} failed: ${cause}. Check the address and try again.`,
  }[stage];
  return new PlaitError('network', sentence, {
    reason: stage === 'transfer' ? 'cut' : 'unreachable',
  });
}
