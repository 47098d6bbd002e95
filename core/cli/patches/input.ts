import type { ByteString } from '../../format/bytes';
import { savedText } from '../../format/patch/saved-patch';
import { mailsInMaildir, readSavedFile } from '../../operations/patches/mail-files';
import type { Config } from '../../store/config/config';
import { loadUserConfig } from '../../store/config/config-loader';
import { isFolder } from '../../store/disk/files';
import type { Context } from '../context';
import { usableRepository } from '../place';

/** For the commands that also work outside a repository. */
export function configOf(context: Context): Config {
  return usableRepository(context)?.config ?? loadUserConfig(context.env, context.configOverrides);
}

/** The text of each file named, of each mail in a Maildir, or of standard input. */
export function readInputs(context: Context, operands: ByteString[]) {
  return (operands.length > 0 ? operands : ['-']).flatMap((name) => {
    if (name === '-') return { text: savedText(context.stdin.readAll()), isOneMail: false };
    const path = context.resolvePath(name);
    if (!isFolder(path)) return { text: readSavedFile(path), isOneMail: false };
    return mailsInMaildir(path).map((file) => ({ text: readSavedFile(file), isOneMail: true }));
  });
}
