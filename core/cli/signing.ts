import { toByteString } from '../format/bytes';
import type { ObjectId } from '../format/hash';
import { flag, type Option } from '../format/options';
import { resolveRevision } from '../history/revisions/revision';
import type { ProgramScope } from '../operations/hooks';
import type { Signing } from '../operations/signing/sign';
import type { Verification } from '../operations/signing/verify';
import { Programs } from '../store/programs/programs';
import { defineCommand, expectOperands, type Command } from './command';
import type { Context } from './context';

type Verifier = (scope: ProgramScope, id: ObjectId) => Verification | null;

export const signingOption: Option<Signing> = [
  {
    spelling: '-S, --[no-]gpg-sign[=<key>]',
    help: 'sign the commit',
    read: ({ negated, value }) => !negated && (value || true),
  },
];

/** Trusts the repository as Git does, and passes what hooks print on to standard error. */
export function programScopeOf(context: Context): ProgramScope {
  const { repository } = context;
  const onOutput = (data: Buffer) => context.writeError(data.toString('latin1'));
  return { repository, programs: new Programs(repository), onOutput };
}

/** Gives whether the signature is accepted. */
export function printVerification(
  context: Context,
  verification: Verification | null,
  { verbose, raw }: { verbose?: boolean; raw?: boolean },
): boolean {
  if (verbose && verification) context.stdout.write(verification.payload);
  if (!verification) context.report('error', 'There is no signature.');
  else context.writeError(toByteString(raw ? verification.statusLines : verification.output));
  return verification?.isAccepted ?? false;
}

export function defineVerifyCommand(type: 'commit' | 'tag', verify: Verifier): Command {
  return defineCommand({
    summary: `Check the signatures of ${type}s`,
    usage: [`[-v] [--raw] <${type}>...`],
    options: {
      verbose: flag('-v, --verbose', `print the ${type} too`),
      raw: flag('--raw', "print the signing program's status lines"),
    },
    errorStatus: { 'unknown-revision': 1, 'wrong-object-type': 1 },
    run(context, { options, operands }) {
      expectOperands(operands, 1, Infinity);
      const scope = programScopeOf(context);
      const accepted = operands.map((name) =>
        printVerification(context, verify(scope, resolveRevision(scope.repository, name)), options),
      );
      return accepted.every(Boolean) ? 0 : 1;
    },
  });
}
