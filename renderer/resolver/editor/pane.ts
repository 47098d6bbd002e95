import { history, historyKeymap, insertTab, standardKeymap } from '@codemirror/commands';
import { syntaxHighlighting } from '@codemirror/language';
import { EditorState, type Extension, type Text } from '@codemirror/state';
import {
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  scrollPastEnd,
} from '@codemirror/view';
import { controlPicture } from '../../../core/service/model/text';
import { syntaxHighlighter } from '../../diff/syntax/highlighter';
import '../../diff/syntax/syntax.css';

function showControl(code: number): HTMLElement {
  const element = document.createElement('span');
  element.className = 'control-character';
  const names: Record<number, string> = { 0x0d: 'CR', 0xfeff: 'BOM' };
  element.textContent = names[code] ?? controlPicture(String.fromCharCode(code));
  return element;
}

const editing = [
  history(),
  keymap.of([...historyKeymap, { key: 'Tab', run: insertTab }]),
  EditorView.clipboardInputFilter.of((text) => text.replaceAll('\r\n', '\n')),
];

interface PaneOptions {
  doc: Text;
  label: string;
  isEditable: boolean;
  extensions: Extension;
}

export function createPane({ doc, label, isEditable, extensions }: PaneOptions): EditorView {
  return new EditorView({
    doc,
    extensions: [
      // A CR is a character of its line, so that mixed line ends come back as they were.
      EditorState.lineSeparator.of('\n'),
      isEditable ? editing : EditorState.readOnly.of(true),
      lineNumbers(),
      extensions,
      keymap.of(standardKeymap),
      scrollPastEnd(),
      highlightSpecialChars({ render: showControl, addSpecialChars: /[\u202a-\u202c\u2068]/ }),
      syntaxHighlighting(syntaxHighlighter),
      EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
    ],
  });
}
