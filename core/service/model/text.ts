const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const hidden =
  /[\0-\x08\x0b-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff]/g;

/** A stand-in for a character that would otherwise be invisible or reorder its neighbours. */
export function controlPicture(character: string): string {
  const code = character.charCodeAt(0);
  if (code < 0x20) return String.fromCharCode(0x2400 + code);
  return code === 0x7f ? '\u2421' : `‹U+${code.toString(16).toUpperCase().padStart(4, '0')}›`;
}

/** Shows control and bidirectional characters instead of obeying them. Tabs and newlines stay. */
export function revealControls(text: string): string {
  return text.replace(hidden, controlPicture);
}

/** The same for text that must keep to one line. */
export function displayLine(text: string): string {
  return revealControls(text).replace(/[\t\n]/g, controlPicture);
}

/** The text of a byte string, for copying or editing. Bytes that are not UTF-8 become escapes. */
export function decodeName(bytes: string): string {
  if (!/[\x80-\xff]/.test(bytes)) return bytes;
  try {
    return utf8.decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
  } catch {
    return bytes.replace(/[\x80-\xff]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16)}`);
  }
}

/** A path or ref name, which is a byte string, ready to show. */
export function displayName(bytes: string): string {
  return displayLine(decodeName(bytes));
}

/** The same for a full ref name, without the folder that says what kind of ref it is. */
export function displayRefName(name: string): string {
  return displayName(name.replace(/^refs\/(heads|tags|remotes)\//, ''));
}

/** What a person typed, as the byte string that the engine takes. */
export function encodeName(text: string): string {
  return Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join('');
}

const terminalCodes = /\x1b\[[\d;?]*[a-z]|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)/gi;

/** As a terminal would leave it: no colours, and of a line drawn many times only the last. */
export function plainOutput(output: string): string {
  const lines = output.replace(terminalCodes, '').trimEnd().split(/\r*\n/);
  return revealControls(lines.map((line) => line.slice(line.lastIndexOf('\r') + 1)).join('\n'));
}

/** The expression that matches just this text. */
export function escapeExpression(text: string): string {
  return text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');
}
