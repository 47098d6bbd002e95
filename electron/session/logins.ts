import { z } from 'zod';
import { PlaitError } from '../../core/format/errors';
import type { Account, KnownLogins } from '../../core/service/contract/prompts';
import { withLock } from '../../core/store/disk/lock-file';
import type { Login } from '../../core/transport/scope';
import { readUserFile, setAside } from './user-file';

const formatVersion = 1;

/** Encrypts with a key that the system guards. */
export interface Cipher {
  isAvailable(): boolean;
  encrypt(text: string): Buffer;
  decrypt(data: Buffer): string;
}

const account = { url: z.string(), username: z.string() };
/** The account is sealed in with its password, so that editing the file cannot send that elsewhere. */
const sealedLogin = z.object({ ...account, password: z.string() });
const savedLogin = z.object({ ...account, sealed: z.base64() });
const loginsFile = z.object({
  formatVersion: z.literal(formatVersion),
  logins: z.array(savedLogin),
});
type SavedLogin = z.infer<typeof savedLogin>;

/** Without a name, any account at that URL fits. */
function fitting(url: string, username?: string) {
  return (it: Account) => it.url === url && (username ?? it.username) === it.username;
}

/** The logins that have worked: in memory until Plait ends, or encrypted in a file if the user asks. */
export class Logins {
  private unsaved: (Account & Login)[] = [];

  constructor(
    private readonly path: string,
    private readonly cipher?: Cipher,
  ) {}

  get canRemember(): boolean {
    return this.cipher?.isAvailable() ?? false;
  }

  list(): KnownLogins {
    const listed = (all: Account[], isSaved: boolean) =>
      all.map(({ url, username }) => ({ url, username, isSaved }));
    const accounts = [...listed(this.read().saved, true), ...listed(this.unsaved, false)];
    return { canRemember: this.canRemember, accounts };
  }

  recall(url: string, username?: string): Login | null {
    const fits = fitting(url, username);
    const found = this.unsaved.find(fits) ?? this.unseal(this.read().saved.find(fits));
    return found && fits(found) ? { username: found.username, password: found.password } : null;
  }

  keep(url: string, { username, password }: Login, remember: boolean): void {
    const login = { url, username, password };
    const others = <T extends Account>(all: T[]) => all.filter((it) => !fitting(url, username)(it));
    this.unsaved = [login, ...others(this.unsaved)];
    if (!remember || !this.cipher?.isAvailable()) return;
    const sealed = this.cipher.encrypt(JSON.stringify(login)).toString('base64');
    this.change((saved) => [{ url, username, sealed }, ...others(saved)]);
    this.unsaved = others(this.unsaved);
  }

  forget({ url, username }: Account): void {
    const fits = fitting(url, username);
    this.unsaved = this.unsaved.filter((it) => !fits(it));
    if (this.read().saved.some(fits)) this.change((saved) => saved.filter((it) => !fits(it)));
  }

  /** A login that another keychain sealed is as good as none. */
  private unseal(saved?: SavedLogin) {
    if (!saved || !this.cipher?.isAvailable()) return undefined;
    try {
      return sealedLogin.parse(
        JSON.parse(this.cipher.decrypt(Buffer.from(saved.sealed, 'base64'))),
      );
    } catch {
      return undefined;
    }
  }

  private read() {
    const { state, values } = readUserFile(this.path, loginsFile, formatVersion);
    return { state, saved: values?.logins ?? [] };
  }

  private change(edit: (saved: SavedLogin[]) => SavedLogin[]): void {
    withLock(this.path, { mode: 0o600, timeoutMs: 200 }, (lock) => {
      const { state, saved } = this.read();
      if (state === 'newer' || state === 'unreadable') {
        const message = `${this.path} ${state === 'newer' ? 'is from a newer Plait' : 'cannot be read'}, and was left alone. Delete it to remember logins again.`;
        throw new PlaitError('corrupt-file', message);
      }
      const text = JSON.stringify({ formatVersion, logins: edit(saved) }, null, 2);
      lock.write(Buffer.from(`${text}\n`));
      if (state === 'corrupt') setAside(this.path);
      lock.commit();
    });
  }
}
