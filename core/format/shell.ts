import { toByteString, toDisplayText, type ByteString } from './bytes';

export function singleQuoted(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** One word of a shell command that stands for exactly these bytes, valid UTF-8 or not. */
export function shellWord(bytes: ByteString): string {
  const text = toDisplayText(bytes);
  if (toByteString(text) === bytes) return singleQuoted(text);
  const octal = (byte: string) => `\\${byte.charCodeAt(0).toString(8)}`;
  return singleQuoted(bytes).replace(
    /[\x80-\xff]+/g,
    (run) => `'"$(printf '${run.replace(/./g, octal)}')"'`,
  );
}

/** Git hands a configured command to the shell unless it is one plain word. */
export function needsShell(command: string): boolean {
  return /[|&;<>()$`\\"' \t\n*?[#~=%]/.test(command);
}
