import { readText } from '../../store/disk/text-files';

/** The `Cookie` header for a URL, from a file in Netscape's format; empty when none fits. */
export function cookiesFor(url: URL, file: string | undefined): string {
  const lines = ((file && readText(file)) ?? '').split(/\r?\n/);
  const cookies = lines.flatMap((line) => {
    const fields = line.replace(/^#HttpOnly_/, '').split('\t');
    if (fields.length !== 7 || fields[0].startsWith('#')) return [];
    const [domain, hasSubdomains, path, isSecure, expiry, name, value] = fields;
    const host = domain.replace(/^\./, '').toLowerCase();
    const fits =
      (url.hostname === host || (hasSubdomains === 'TRUE' && url.hostname.endsWith(`.${host}`))) &&
      `${url.pathname}/`.startsWith(path.replace(/\/?$/, '/')) &&
      (isSecure !== 'TRUE' || url.protocol === 'https:') &&
      (Number(expiry) === 0 || Number(expiry) * 1000 > Date.now());
    return fits ? `${name}=${value}` : [];
  });
  return cookies.join('; ');
}
