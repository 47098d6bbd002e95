import { toByteString } from '../../format/bytes';
import type { ObjectId } from '../../format/hash';
import type { AtomMakers } from '../../history/ref-query/atom';
import { verifyCommit, type Verification } from '../../operations/signing/verify';
import type { Context } from '../context';
import { programScopeOf } from '../signing';

const grades = { bad: 'B', expired: 'X', 'expired-key': 'Y', 'revoked-key': 'R', unchecked: 'E' };

function gradeOf({ status, trust }: Verification): string {
  if (status !== 'good') return grades[status];
  return trust === 'undefined' || trust === 'never' ? 'U' : 'G';
}

function statusWords({ statusLines }: Verification, keywords: string): string[] {
  return (
    new RegExp(`^\\[GNUPG:\\] (?:${keywords}) (.*)`, 'm').exec(statusLines)?.[1].split(' ') ?? []
  );
}

/** By modifier: the value for a signed commit, and for any other. */
const parts = new Map<
  string | undefined,
  [(found: Verification) => string | null | undefined, string?]
>([
  [undefined, [({ output }) => output]],
  ['grade', [gradeOf, 'N']],
  ['signer', [({ signer }) => signer]],
  [
    'key',
    [(found) => statusWords(found, '(?:GOOD|BAD|ERR|EXP|EXPKEY|REVKEY)SIG').at(0) ?? found.key],
  ],
  [
    'fingerprint',
    [(found) => (found.format === 'ssh' ? found.key : statusWords(found, 'VALIDSIG').at(0))],
  ],
  ['primarykeyfingerprint', [(found) => statusWords(found, 'VALIDSIG').at(9)]],
  ['trustlevel', [({ trust }) => trust, 'undefined']],
]);

/** `%(signature)`, which runs the program that checks it once for all its parts. */
export function signatureAtom(context: Context): AtomMakers<ObjectId> {
  let last: { id: ObjectId; found: Verification | null } | undefined;
  return {
    signature(modifier) {
      const [show, unsigned = ''] = parts.get(modifier) ?? [];
      if (!show) return null;
      return {
        text(id) {
          if (context.repository.objects.info(id)?.type !== 'commit') return '';
          if (last?.id !== id) last = { id, found: verifyCommit(programScopeOf(context), id) };
          return last.found ? toByteString(show(last.found) ?? '') : unsigned;
        },
      };
    },
  };
}
