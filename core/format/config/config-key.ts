import { asciiLowerCase, toDisplayText, type ByteString } from '../bytes';
import { PlaitError } from '../errors';

interface ConfigKeyParts {
  section: ByteString;
  subsection: ByteString | null;
  name: ByteString;
}

/** Only the subsection may hold dots, so the first and the last dot divide a key. */
export function splitConfigKey(key: ByteString): ConfigKeyParts {
  const first = key.indexOf('.');
  const last = key.lastIndexOf('.');
  return {
    section: key.slice(0, Math.max(first, 0)),
    subsection: first < last ? key.slice(first + 1, last) : null,
    name: key.slice(last + 1),
  };
}

/** The spelling by which keys are compared: only the subsection keeps its case. */
export function canonicalConfigKey(key: ByteString): ByteString {
  return key.replace(/^[^.]*|[^.]*$/g, asciiLowerCase);
}

export function checkConfigKey(key: ByteString): void {
  if (/^[A-Za-z0-9-]+(\.[^\n\0]*)?\.[A-Za-z][A-Za-z0-9-]*$/.test(key)) return;
  throw new PlaitError(
    'invalid-name',
    `"${toDisplayText(key)}" is not a config key. Write it as section.name or section.subsection.name.`,
    { incomplete: key.lastIndexOf('.') <= 0 || key.endsWith('.') },
  );
}
