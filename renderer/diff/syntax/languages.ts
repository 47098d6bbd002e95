import { LanguageDescription, type LanguageSupport } from '@codemirror/language';
import { languages } from '@codemirror/language-data';

/** Names that CodeMirror's own list misses, or gives to a rarer language. Null is plain text. */
const corrections: [pattern: RegExp, language: string | null][] = [
  [/\.(zsh|mk|mak)$|^(GNU)?[Mm]akefile$|^\.(bashrc|zshrc|profile|env)$/, 'Shell'],
  [/\.perl$/, 'Perl'],
  [/\.m$/, 'Objective-C'],
  [/\.(jsonc|json5|ipynb)$/, 'JSON'],
  [/\.(plist|csproj|props|xaml|storyboard|resx)$/, 'XML'],
  [/\.svelte$/, 'HTML'],
  [/\.(cfg|conf)$|^\.(gitmodules|gitconfig|editorconfig)$/, 'Properties files'],
  [/^Cargo\.lock$/, 'TOML'],
  [/\.(in|text|\d)$/, null],
];
const interpreters: Record<string, string | undefined> = { node: 'JavaScript', wish: 'Tcl' };

/** Whether it is worth reading a file for its colours: one with no extension may be a script. */
export function mayHaveLanguage(path: string): boolean {
  return describe(path, '') !== null || !/[^/]\.[^/]*$/.test(path);
}

/** Loads the language of a file by its name, or else by the `#!` line that its text starts with. */
export async function loadLanguage(path: string, text: string): Promise<LanguageSupport | null> {
  return (await describe(path, text)?.load()) ?? null;
}

function describe(path: string, text: string): LanguageDescription | null {
  const fileName = path.slice(path.lastIndexOf('/') + 1);
  const correction = corrections.find(([pattern]) => pattern.test(fileName));
  if (correction) return named(correction[1]);
  const program = /^#!\s*\S*\/(?:env\s+(?:-\S+\s+)*)?([a-z]+)/.exec(text.slice(0, 200))?.[1];
  const byName = LanguageDescription.matchFilename(languages, fileName);
  return byName ?? (program ? named(interpreters[program] ?? program) : null);
}

function named(name: string | null): LanguageDescription | null {
  return typeof name === 'string'
    ? LanguageDescription.matchLanguageName(languages, name, false)
    : null;
}
