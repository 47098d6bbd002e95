import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { toBuffer, type ByteString } from '../../format/bytes';
import type { CommandLine } from '../../format/command-line';
import { cleanMessage, commentedOut } from '../../format/commit-message';
import { PlaitError } from '../../format/errors';
import { shortId, type ObjectId } from '../../format/hash';
import { flag, text, type Option } from '../../format/options';
import { expandNotesRef, mainNotesRef } from '../../history/notes';
import { resolveRevision } from '../../history/revisions/revision';
import { commentPrefixOf, runEditor } from '../../operations/message';
import { joinNotes, NotesEditor } from '../../operations/notes/editing';
import { defineCommand, expectOperands, type Command } from '../command';
import type { Context } from '../context';
import { programScopeOf } from '../signing';
import { writing } from '../writing';

export const refOption = { ref: text('--ref <ref>', 'use these notes, not refs/notes/commits') };

export function chosenRef({ repository }: Context, { ref }: { ref?: ByteString }): ByteString {
  return ref === undefined ? mainNotesRef(repository) : expandNotesRef(ref);
}

export function objectNamed({ repository, warn }: Context, name: ByteString = 'HEAD'): ObjectId {
  return resolveRevision(repository, name, { warn });
}

export function noteExists(id: ObjectId): PlaitError {
  return new PlaitError('already-exists', `${id} has a note already. -f replaces it.`);
}

interface Piece {
  from: 'text' | 'file' | 'blob' | 'edited blob';
  value: ByteString;
}

const piece = (spelling: string, help: string, from: Piece['from']): Option<Piece[]>[number] => ({
  spelling,
  help,
  read: ({ value = '' }, earlier = []) => [...earlier, { from, value }],
});

const options = {
  ...refOption,
  pieces: [
    piece('-m, --message <text>', 'a paragraph of the note', 'text'),
    piece('-F, --file <file>', 'one from a file, or - for standard input', 'file'),
    piece('-C, --reuse-message <blob>', 'one from a blob, as it is', 'blob'),
    piece('-c, --reedit-message <blob>', 'the same, and open the editor', 'edited blob'),
  ],
  edit: flag('-e, --edit', 'open the editor on it'),
  allowEmpty: flag('--allow-empty', 'keep an empty note, which is otherwise removed'),
  force: flag('-f, --force', 'replace a note that is there'),
};

function textOf(context: Context, { from, value }: Piece): ByteString {
  if (from === 'text') return cleanMessage(value, 'whitespace');
  if (from !== 'file') {
    return context.repository.objects.readBlob(objectNamed(context, value)).toString('latin1');
  }
  const data = value === '-' ? context.stdin.readAll() : readFileSync(context.resolvePath(value));
  return cleanMessage(data.toString('latin1'), 'whitespace');
}

function edited(context: Context, id: ObjectId, draft: ByteString): ByteString {
  const { gitDir, config } = context.repository;
  const file = `${gitDir}/NOTES_EDITMSG`;
  const comment = commentPrefixOf(config, draft);
  const help = [`Write the note on ${id}.`, `Lines that start with ${comment} are left out.`];
  writeFileSync(file, toBuffer(`${draft}\n${commentedOut(help, comment)}`));
  runEditor(programScopeOf(context), file);
  const note = cleanMessage(readFileSync(file, 'latin1'), 'strip', comment);
  rmSync(file);
  return note;
}

function write(context: Context, line: CommandLine<typeof options>, verb: string) {
  expectOperands(line.operands, 0, 1);
  const { pieces = [], edit, allowEmpty, force } = line.options;
  const id = objectNamed(context, line.operands[0]);
  const editor = new NotesEditor(context.repository, chosenRef(context, line.options));
  const old = editor.noteOn(id);
  if (verb === 'add' && old !== null && pieces.length > 0 && !force) throw noteExists(id);
  const given = pieces.map((each) => textOf(context, each)).reduce(joinNotes, '');
  const draft = pieces.length > 0 || verb === 'append' ? given : (old ?? '');
  const isEdited = edit || pieces.length === 0 || pieces.some(({ from }) => from === 'edited blob');
  const written = isEdited ? edited(context, id, draft) : draft;
  const note = verb === 'append' ? joinNotes(old ?? '', written) : written;
  const isKept = note !== '' || allowEmpty;
  const title = `${!isKept ? 'Remove the' : old === null ? 'Add a' : 'Edit the'} note on ${shortId(id)}`;
  // Adding to what is there without a message is editing it.
  const command = verb === 'add' && old !== null && !force ? 'edit' : verb;
  return writing(context, title, () => {
    editor.set(id, isKept ? note : null);
    editor.commit(`Notes ${isKept ? 'added' : 'removed'} by 'git notes ${command}'`);
  });
}

export function noteWriter(verb: 'add' | 'append' | 'edit', summary: string): Command {
  return defineCommand({
    summary,
    usage: ['[-m <text> | -F <file> | (-c | -C) <blob>] [<object>]'],
    options,
    errorStatus: { 'already-exists': 1 },
    run: (context, line) => write(context, line, verb),
  });
}
