import { toDisplayText, type ByteString } from '../../format/bytes';
import { PlaitError } from '../../format/errors';
import type { ObjectId } from '../../format/hash';
import { choice, flag } from '../../format/options';
import { expandNotesRef } from '../../history/notes';
import { NotesEditor } from '../../operations/notes/editing';
import { mergeNotes, notesStrategies } from '../../operations/notes/merging';
import { badConfigValue } from '../../store/config/config';
import { defineCommand, defineCommandGroup, expectOperands, type Command } from '../command';
import type { Context } from '../context';
import { chosenRef, noteExists, noteWriter, objectNamed, refOption } from '../notes/writing-notes';
import { writing } from '../writing';

const errorStatus = { 'not-found': 1, 'already-exists': 1, 'unmerged-paths': 1 };

const editorOf = (context: Context, values: { ref?: ByteString }) =>
  new NotesEditor(context.repository, chosenRef(context, values));

function requireNote(editor: NotesEditor, id: ObjectId): ObjectId {
  const blob = editor.blobOn(id);
  if (blob) return blob;
  throw new PlaitError('not-found', `${id} has no note in ${toDisplayText(editor.ref)}.`);
}

const list = defineCommand({
  summary: "List each note's blob and object",
  usage: ['[<object>]'],
  options: refOption,
  errorStatus,
  run(context, { options, operands }) {
    expectOperands(operands, 0, 1);
    const { stdout } = context;
    const editor = editorOf(context, options);
    if (operands.length > 0) stdout.line(requireNote(editor, objectNamed(context, operands[0])));
    else for (const [id, blob] of editor.stored.list()) stdout.line(`${blob} ${id}`);
  },
});

const show = defineCommand({
  summary: 'Print a note',
  usage: ['[<object>]'],
  options: refOption,
  errorStatus,
  run(context, { options, operands }) {
    expectOperands(operands, 0, 1);
    const blob = requireNote(editorOf(context, options), objectNamed(context, operands[0]));
    context.stdout.write(context.repository.objects.readBlob(blob));
  },
});

const copy = defineCommand({
  summary: 'Copy the note of one object to another',
  usage: ['[-f] (<from> [<to>] | --stdin)'],
  options: {
    ...refOption,
    force: flag('-f, --force', 'replace a note that is there'),
    stdin: flag('--stdin', "read lines of '<from> <to>'"),
  },
  errorStatus,
  run(context, { options, operands }) {
    const editor = editorOf(context, options);
    expectOperands(operands, options.stdin ? 0 : 1, options.stdin ? 0 : 2);
    const pairs = options.stdin
      ? [...context.stdin.lines()].map((it) => it.split(' '))
      : [operands];
    for (const pair of pairs) {
      if (options.stdin) expectOperands(pair, 2, Infinity);
      const [from, to] = [objectNamed(context, pair[0]), objectNamed(context, pair[1])];
      if (options.stdin && !editor.blobOn(from)) continue;
      if (editor.blobOn(to) && !options.force) throw noteExists(to);
      editor.setBlob(to, requireNote(editor, from));
    }
    return writing(context, 'Copy notes', () => editor.commit("Notes added by 'git notes copy'"));
  },
});

const remove = defineCommand({
  summary: 'Remove notes',
  usage: ['[--ignore-missing] [--stdin] [<object>...]'],
  options: {
    ...refOption,
    ignoreMissing: flag('--ignore-missing', 'pass over objects that have none'),
    stdin: flag('--stdin', 'read more objects from standard input'),
  },
  errorStatus,
  run(context, { options, operands }) {
    const editor = editorOf(context, options);
    const piped = options.stdin ? [...context.stdin.lines()] : operands.length > 0 ? [] : ['HEAD'];
    for (const id of [...operands, ...piped].map((name) => objectNamed(context, name))) {
      if (!options.ignoreMissing) requireNote(editor, id);
      editor.set(id, null);
    }
    const message = "Notes removed by 'git notes remove'";
    return writing(context, 'Remove notes', () => editor.commit(message));
  },
});

const prune = defineCommand({
  summary: 'Remove the notes of objects that are gone',
  usage: ['[-n] [-v]'],
  options: {
    ...refOption,
    dryRun: flag('-n, --dry-run', 'only list those objects'),
    verbose: flag('-v, --verbose', 'list them'),
  },
  run(context, { options, operands }) {
    expectOperands(operands, 0);
    const editor = editorOf(context, options);
    for (const id of [...editor.stored.list().keys()].reverse()) {
      if (context.repository.objects.has(id)) continue;
      if (options.dryRun || options.verbose) context.stdout.line(id);
      if (!options.dryRun) editor.set(id, null);
    }
    const message = "Notes removed by 'git notes prune'";
    return writing(context, 'Prune notes', () => editor.commit(message));
  },
});

function configuredStrategy({ repository, ref }: NotesEditor) {
  const { config } = repository;
  const entry =
    config.entry(`notes.${ref.slice('refs/notes/'.length)}.mergeStrategy`) ??
    config.entry('notes.mergeStrategy');
  const strategy = notesStrategies.find((name) => name === entry?.value);
  if (entry && !strategy) throw badConfigValue(entry, notesStrategies.join(', '));
  return strategy ?? 'manual';
}

const merge = defineCommand({
  summary: 'Bring in the notes of another ref',
  usage: ['[-s <strategy>] <notes-ref>'],
  options: {
    ...refOption,
    strategy: choice('-s, --strategy <name>', notesStrategies.join(', '), notesStrategies),
    quiet: flag('-q, --quiet', 'print nothing, as without it'),
  },
  errorStatus,
  run(context, { options, operands }) {
    expectOperands(operands, 1);
    const editor = editorOf(context, options);
    const from = operands[0].startsWith('refs/') ? operands[0] : expandNotesRef(operands[0]);
    return writing(context, `Merge the notes of ${toDisplayText(from)}`, () =>
      mergeNotes(editor, from, options.strategy ?? configuredStrategy(editor)),
    );
  },
});

const group = defineCommandGroup({
  summary: 'Read and write notes on commits',
  fallback: 'list',
  subcommands: {
    list,
    show,
    add: noteWriter('add', 'Add a note'),
    append: noteWriter('append', 'Add a paragraph to a note'),
    edit: noteWriter('edit', 'Edit a note'),
    copy,
    remove,
    prune,
    merge,
    'get-ref': defineCommand({
      summary: 'Print the ref that holds the notes',
      usage: [''],
      options: refOption,
      run: (context, { options }) => context.stdout.line(chosenRef(context, options)),
    }),
  },
});

/** `--ref` is typed before the subcommand, which is what reads it. */
export default {
  summary: group.summary,
  execute(context, args, name) {
    const length = args[0] === '--ref' ? 2 : args[0]?.startsWith('--ref=') ? 1 : 0;
    const [subcommand, ...rest] = args.slice(length);
    const moved = [subcommand ?? [], args.slice(0, length), rest].flat();
    return group.execute(context, moved, name);
  },
} satisfies Command;
