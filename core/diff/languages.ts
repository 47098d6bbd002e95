import type { HeadingRule } from './headings';

const show = (pattern: RegExp): HeadingRule => ({ pattern });
const skip = (pattern: RegExp): HeadingRule => ({ pattern, skips: true });
/** Shows the line, without its indent, if this is how its text starts. */
const showIndented = (start: RegExp) =>
  show(new RegExp(`^[ \\t]*((?:${start.source}).*)`, `s${start.flags}`));
const skipIndented = (start: RegExp) =>
  skip(new RegExp(`^[ \\t]*(?:${start.source})`, start.flags));
/** Shows the whole line, if this is how it starts. */
const showLine = (start: RegExp) => show(new RegExp(`^(?:${start.source}).*`, `s${start.flags}`));

/** The heading rules of the drivers that need no configuration. Made only when asked for. */
export const languages = new Map<string, () => HeadingRule[]>(
  Object.entries({
    ada: () => [
      skip(/(?:^|[ \t])(?:is[ \t]+new|is[ \t]+separate|renames)(?:[ \t]|$)/i),
      skipIndented(/with[ \t]/i),
      showIndented(/(?:function|package|procedure|protected|task)[ \t]/i),
    ],
    bash: () => [
      show(/^[ \t]*([A-Za-z_]\w*[ \t]*\([ \t]*\))[ \t]*(?:[{(]|\[\[|$)/),
      showIndented(/function[ \t]+[A-Za-z_]\w*(?:[ \t]|\([ \t]*\))/),
    ],
    bibtex: () => [show(/@[A-Za-z]+[ \t]*\{?[ \t]*[^ \t"#%',@\\{}~]*/)],
    cpp: () => [
      skipIndented(/[A-Za-z_]\w*:[ \t-\r]*(?:$|\/\/|\/\*)/),
      showLine(/(?:::[ \t]*)?[A-Za-z_]/),
    ],
    csharp: () => [
      skipIndented(/(?:case|catch|default|do|else|fixed|for|foreach|if|lock|new)(?:[ \t(]|$)/),
      skipIndented(/(?:return|switch|throw|using|while)(?:[ \t(]|$)/),
      showIndented(/(?:[a-z]+[ \t]+)*(?:class|enum|interface|namespace|record|struct)[ \t]/),
      showIndented(/[\w@][\w@.<>[\],]*(?:[ \t]+[\w@.<>[\],]+)+[ \t]*(?:\([^;]*$|[^;=:,()]*$)/),
    ],
    css: () => [skip(/[:;][ \t-\r]*$/), showLine(/[#.:@[]?\w/)],
    dts: () => [skip(/[;=]/), showIndented(/\/[ \t]*\{|&?[A-Za-z_]/)],
    elixir: () => [showIndented(/(?:def(?:impl|macro|module|p|protocol)?|test)[ \t]/)],
    fortran: () => [
      skip(/^[c*]/i),
      skipIndented(/!|module[ \t]+procedure[ \t]/i),
      showIndented(/(?:end[ \t]+)?(?:block[ \t]+data|module|program)[ \t]+[a-z]/i),
      showIndented(/(?:[^ \t!'"]+[ \t]+)*(?:function|subroutine)[ \t]+[a-z]/i),
    ],
    fountain: () => [showLine(/\.[^.]|(?:est|ext|i\/e|int|int\.?\/ext)[ .]/i)],
    golang: () => [showIndented(/func/), show(/^[ \t]*(type[ \t].*(?:interface|struct)[ \t]*\{?)/)],
    html: () => [showIndented(/<h[1-6](?:[ \t].*)?>/i)],
    java: () => [
      skipIndented(/case|catch|do|for|if|instanceof|new|return|switch|throw|while/),
      showIndented(/(?:[a-z-]+[ \t]+)*(?:class|enum|interface|record)[ \t]/),
      showIndented(/(?:[A-Za-z_<>&][\w<>&?.,[\]]*[ \t]+)+[A-Za-z_]\w*[ \t]*\([^;]*$/),
    ],
    kotlin: () => [showIndented(/(?:[a-z]+[ \t]+)*(?:class|fun|interface)[ \t]/)],
    markdown: () => [showLine(/ {0,3}#{1,6}[ \t]/)],
    matlab: () => [showIndented(/(?:classdef|function)[ \t]/), showLine(/(?:%{2,3}|##)[ \t]/)],
    objc: () => [
      skipIndented(/case|do|else|for|if|return|switch|while/),
      showIndented(/[+-][ \t]*\([ \t]*[A-Za-z_][\w \t*]*\)[ \t]*[A-Za-z_]/),
      showIndented(/(?:[A-Za-z_]\w*[ \t]+)+[A-Za-z_]\w*[ \t]*\([^;]*$/),
      showLine(/@(?:implementation|interface|protocol)[ \t]/),
    ],
    pascal: () => [
      showLine(/(?:class[ \t]+)?(?:function|procedure)|constructor|destructor/),
      showLine(/finalization|implementation|initialization|interface/),
      showLine(/.*=[ \t]*(?:class|record)/),
    ],
    perl: () => [
      showLine(/package |=head\d /),
      // A definition, whose brace is on this line or the next, and not a forward declaration.
      // Git heads a hunk with the prototype alone, where there is one.
      show(/^sub [\w':]+[ \t]*(\([^)]*\)[ \t]*)?(?::[^#;]*)?(?:\{[ \t]*)?(?:#.*)?$/s),
      show(/^(AUTOLOAD|BEGIN|CHECK|DESTROY|END|INIT|UNITCHECK)[ \t]*(?:\{[ \t]*)?(?:#|$)/),
    ],
    php: () => [
      showIndented(/(?:(?:abstract|final|private|protected|public|static)[ \t]+)*function/),
      showIndented(/(?:(?:abstract|final)[ \t]+)?class|enum|interface|trait/),
    ],
    python: () => [showIndented(/(?:class|def|async[ \t]+def)[ \t]/)],
    ruby: () => [showIndented(/(?:class|def|module)[ \t]/)],
    rust: () => [
      showIndented(
        /(?:pub(?:\([^)]+\))?[ \t]+)?(?:(?:async|const|extern[ \t]+"[^"]+"|unsafe)[ \t]+)?(?:enum|fn|impl|macro_rules!|mod|struct|trait|union)[ \t<][^;]*$/,
      ),
    ],
    scheme: () => [
      showIndented(
        /\((?:define|def(?:class|const|method|proto|record|rules|struct|syntax|values))[ \t*-]/,
      ),
      showIndented(/\((?:class|library|module|struct)[ \t*+]/),
      showIndented(/^\(|(?<=^ {1,2})\(def/i),
    ],
    swift: () => [
      showIndented(
        /(?:(?:@\w+(?:\([^)]*\))?|[a-z]+(?:\(set\))?)[ \t]+)*(?:actor|class|deinit|enum|extension|func|init|protocol|struct|subscript)[ \t(<?!]/,
      ),
    ],
    tex: () => [showLine(/\\(?:chapter|part|(?:sub)*section)\*?\{/)],
  }),
);
