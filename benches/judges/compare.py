#!/usr/bin/env python3
"""Compares a parser that elr makes from a specification with the language's own.

    python3.14 benches/judges/compare.py python314 python314.peg FILE...
    python3    benches/judges/compare.py es2020 es2020.grammar FILE...
    python3    benches/judges/compare.py java8 jls8.html FILE...
    python3    benches/judges/compare.py c11 c11.html PREPROCESSED_FILE...

Both get each file, and then copies of the files with one seeded token edit each. For Python, the
statements and operators in elr's trees must also have the places that `ast` gives them.
The status is 1 if the two differ on anything that the grammar decides.
"""

import argparse
import ast
import collections
import io
import json
import pathlib
import random
import re
import subprocess
import sys
import tempfile
import tokenize
import warnings

HERE = pathlib.Path(__file__).resolve().parent
ROOT = HERE.parents[1]


class Judge:
    """A program that reads paths, and answers each with a line: its complaint, or nothing."""

    def __init__(self, *command):
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def complaint(self, path):
        print(path, file=self.process.stdin, flush=True)
        line = self.process.stdout.readline()
        if not line:
            sys.exit(f"the judge has stopped at {path}")
        return line.strip() or None


class Language:
    """By default, the judge's words show whether a difference is beyond the grammar."""

    def why_we_accept(self, options, path, complaint):
        """The reason, if the grammar cannot see what the judge complains of."""
        return "rejected only by a check beyond the grammar" if self.beyond_grammar.search(complaint) else None

    def why_judge_accepts(self, path, error):
        """The reason, if the judge is known to let elr's first error pass."""
        return None


class Python(Language):
    # What CPython's tokenizer and the actions of its grammar check.
    beyond_grammar = re.compile(
        "cannot mix bytes|number required in complex literal|invalid conversion character"
        "|conversion type must come right after|inconsistent use of tabs|unicode error"
        "|value error|bytes can only contain ASCII|too many nested|too many levels"
    )

    statements = {
        "assignment": (ast.Assign, ast.AnnAssign, ast.AugAssign),
        "return_stmt": ast.Return,
        "import_stmt": (ast.Import, ast.ImportFrom),
        "raise_stmt": ast.Raise,
        "pass_stmt": ast.Pass,
        "del_stmt": ast.Delete,
        "assert_stmt": ast.Assert,
        "break_stmt": ast.Break,
        "continue_stmt": ast.Continue,
        "global_stmt": ast.Global,
        "nonlocal_stmt": ast.Nonlocal,
        "function_def_raw": (ast.FunctionDef, ast.AsyncFunctionDef),
        "class_def_raw": ast.ClassDef,
        "if_stmt": ast.If,
        "with_stmt": (ast.With, ast.AsyncWith),
        "for_stmt": (ast.For, ast.AsyncFor),
        "try_stmt": (ast.Try, ast.TryStar),
        "while_stmt": ast.While,
        "match_stmt": ast.Match,
        "type_alias": getattr(ast, "TypeAlias", ()),
        "expression statement": ast.Expr,
        "lambdef": ast.Lambda,
        "assignment_expression": ast.NamedExpr,
    }
    # These rules are an operator's node only if they have more than one item.
    operators = {
        ast.BinOp: "bitwise_or bitwise_xor bitwise_and shift_expr sum term power complex_number",
        ast.UnaryOp: "inversion factor signed_number signed_real_number",
        ast.BoolOp: "disjunction conjunction",
        ast.Compare: "comparison",
        ast.IfExp: "expression",
        ast.Await: "await_primary",
    }
    operator_of_rule = {rule: kind for kind, rules in operators.items() for rule in rules.split()}

    def complaint(self, path):
        try:
            ast.parse(path.read_text(encoding="utf-8-sig"))
        except (SyntaxError, ValueError) as error:
            return str(error)
        return None

    def tokens(self, text):
        starts = [0]
        for line in io.StringIO(text):
            starts.append(starts[-1] + len(line))
        for token in tokenize.generate_tokens(io.StringIO(text).readline):
            if token.string.strip() and token.type != tokenize.COMMENT:
                yield tuple(starts[line - 1] + column for line, column in (token.start, token.end))

    def pieces(self, text):
        """The top-level statements: editing those keeps the inputs small."""
        lines = io.StringIO(text).readlines()
        return ["".join(lines[node.lineno - 1 : node.end_lineno]) for node in ast.parse(text).body]

    def outline_by_judge(self, path):
        data = path.read_bytes()
        starts = [0]
        for line in data.splitlines(keepends=True):
            starts.append(starts[-1] + len(line))
        outline = collections.Counter()
        for node in ast.walk(ast.parse(data)):
            kinds = [name for name, kind in self.statements.items() if isinstance(node, kind)]
            for kind in kinds + [kind.__name__ for kind in self.operators if isinstance(node, kind)]:
                start = starts[node.lineno - 1] + node.col_offset
                outline[kind, start, starts[node.end_lineno - 1] + node.end_col_offset] += 1
        return outline

    def outline_of_tree(self, tree):
        outline = collections.Counter()
        pending = [(tree, None)]
        while pending:
            part, parent = pending.pop()
            if isinstance(part, list):
                pending.extend((one, parent) for one in part)
            if not isinstance(part, dict):
                continue
            rule = part.get("rule")
            kind = rule and self.kind_of_node(part, parent)
            if kind:
                outline[kind, part["start"], part["end"]] += 1
            pending.extend((value, rule or parent) for value in part.values())
        return outline

    def kind_of_node(self, node, parent):
        rule = node["rule"]
        if rule in self.operator_of_rule:
            has_operator = len(node["items"][0]["items"]) > 1 if "choice" in node["items"][0] else True
            return self.operator_of_rule[rule].__name__ if has_operator else None
        if parent == "simple_stmt" and rule in ("star_expressions", "yield_stmt"):
            return "expression statement"
        if rule == "elif_stmt":
            return "if_stmt"
        return rule if rule in self.statements else None


class ECMAScript(Language):
    # The early errors of the specification, which it states in prose.
    beyond_grammar = re.compile(
        "Invalid left-hand side|Illegal (break|continue)|Undefined label|already been declared"
        "|Invalid regular expression|Invalid destructuring|Invalid shorthand property|strict mode"
        "|Malformed arrow function|Duplicate parameter|Missing initializer in const"
        "|Invalid (prefix|postfix) operation|may not have an initializer"
    )
    token = re.compile(
        r"""//.*|/\*[\s\S]*?\*/|("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|[\w$]+"""
        r"""|[=!]==?|[<>]=|&&|\|\||\+\+|--|\S)"""
    )

    def __init__(self):
        self.complaint = Judge("node", HERE / "parse-only.js").complaint

    def tokens(self, text):
        return (match.span() for match in self.token.finditer(text) if match[1])

    def pieces(self, text):
        """The function declarations that have lines of their own: editing those keeps the inputs small."""
        functions = re.finditer(r"^([ \t]*)function \w.*\{$[\s\S]*?^\1\}", text, re.M)
        return [function[0] for function in functions] or [text]


class Braced(Language):
    """What Java and C share."""

    token = re.compile(
        r"""//.*|/\*[\s\S]*?\*/|^#.*|("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|[\w$]+"""
        r"""|[-+*/%&|^=!<>]=|&&|\|\||\+\+|--|->|::|\S)""",
        re.M,
    )

    def tokens(self, text):
        return (match.span() for match in self.token.finditer(text) if match[1])

    def pieces(self, text):
        return [text]


class Java(Braced):
    # What javac's parser checks although the specification says it in prose. The last is a
    # constructor that does not have the name of its class.
    beyond_grammar = re.compile(
        r"^\d+: compiler.err.(repeated.modifier|int.number.too.large|varargs.must.be.last"
        r"|invalid.meth.decl.ret.type.req)"
    )

    def __init__(self):
        self.complaint = Judge("java", HERE / "ParseOnly.java").complaint
        self.later_complaint = Judge("java", HERE / "ParseOnly.java", "--analyse").complaint

    def why_judge_accepts(self, path, error):
        data = path.read_bytes()
        if data[: error["start"]].rstrip().endswith(b";") and data[error["start"] :].startswith(b"import"):
            return "accepted by javac for a stray `;` before an import, against the specification"
        # javac's parser takes any modifier anywhere, and any expression before `=`.
        if re.search(rf"(^|, ){error['line']}: (?!compiler.err.cant.resolve)", self.later_complaint(path) or ""):
            return "rejected by both, by javac after parsing"
        return None


class C(Braced):
    # gcc checks types too, and knows which identifiers are typedef names. Only its complaints
    # that a token was expected can be about the grammar alone, but for the one that it has for a
    # second type after the definition of a structure.
    beyond_grammar = re.compile(r"^(?!expected)|^expected .;., identifier or .\(. before")
    # After one of these, a name is a tag, a member or what is being declared, and so no type.
    before_other_names = set("struct union enum . -> void char short int long float double signed unsigned".split())

    def complaint(self, path):
        # gcc is lenient where a line mark says that the text is from a system header.
        text = re.sub("(?m)^#.*", "", path.read_text())
        command = ["gcc", "-std=c11", "-pedantic-errors", "-fno-builtin", "-fsyntax-only", "-xc", "-"]
        command.append("-D__PRETTY_FUNCTION__=__func__")
        run = subprocess.run(command, input=text, capture_output=True, text=True)
        return re.search("error: (.*)", run.stderr)[1] if run.returncode else None

    def why_we_accept(self, options, path, complaint):
        reason = super().why_we_accept(options, path, complaint)
        if reason is None and self.is_rejected_knowing_typedefs(options, path):
            return "rejected by both once elr knows the typedef names"
        return reason

    def is_rejected_knowing_typedefs(self, options, path):
        """Puts `int` for each use of a typedef name, and lets no other name be a type."""
        text = path.read_text()
        spans = list(self.tokens(text))
        words = [text[start:end] for start, end in spans]
        declarations = set(self.typedef_declarations(words))
        names = set()
        parts = []
        done = 0
        for index, (start, end) in enumerate(spans):
            if index in declarations:
                names.add(words[index])
            elif words[index] in names and words[index - 1] not in names | self.before_other_names:
                parts += [text[done:start], "int"]
                done = end
        with tempfile.TemporaryDirectory() as folder:
            copy = pathlib.Path(folder, path.name)
            copy.write_text("".join(parts) + text[done:])
            [(_, result)] = parse(options, [copy], HERE / "no-typedef-names.elr")
        return bool(result["errors"])

    def typedef_declarations(self, words):
        """The indices of the `words` that a `typedef` declares."""
        for start in (index for index, word in enumerate(words) if word == "typedef"):
            braces = 0
            parentheses = 0
            wants_name = True
            for index in range(start + 1, len(words) - 2):
                word, after, further = words[index : index + 3]
                braces += (word == "{") - (word == "}")
                parentheses += (word == "(") - (word == ")")
                if braces > 0:
                    continue
                if word == ";":
                    break
                ends_name = after in ";,)[" or after == "(" and further != "*"
                if wants_name and word.isidentifier() and ends_name:
                    yield index
                    wants_name = False
                wants_name |= word == "," and parentheses == 0


LANGUAGES = {"python314": Python, "es2020": ECMAScript, "java8": Java, "c11": C}


def edited(text, tokens, generator):
    """`text` with a token deleted, replaced by another of the text, or with another put before it."""
    start, end = generator.choice(tokens)
    other = text[slice(*generator.choice(tokens))]
    new = generator.choice([" ", f" {other} ", f" {other} {text[start:end]}"])
    if text[:start].rstrip(" \t").endswith("\n") or start == 0:
        new = new.lstrip()
    return text[:start] + new + text[end:]


def parse(options, paths, *more_overlays):
    """What elr says of each file."""
    overlay = ROOT / f"ebnf-grammars/overlays/{options.language}.elr"
    command = [options.elr, "parse", options.specification, "--with", overlay, "--format", "json"]
    for more in more_overlays:
        command += ["--with", more]
    with subprocess.Popen(command + paths, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as run:
        for path in paths:
            line = run.stdout.readline()
            if not line:
                sys.exit(f"elr has stopped at {path}")
            yield path, json.loads(line)


def compare(options, language, paths, title):
    """Prints the differences and a summary. Gives the number of differences."""
    counts = collections.Counter()
    for path, result in parse(options, paths):
        complaint = language.complaint(path)
        if bool(complaint) == bool(result["errors"]):
            verdict = "rejected by both" if complaint else "accepted by both"
        elif complaint:
            verdict = language.why_we_accept(options, path, complaint)
        else:
            verdict = language.why_judge_accepts(path, result["errors"][0])
        counts[verdict or "differ"] += 1
        if verdict is None:
            print(f"{path}: {complaint or result['errors'][0]}")
        if not complaint and not result["errors"] and isinstance(language, Python):
            theirs = language.outline_by_judge(path)
            ours = language.outline_of_tree(result["tree"])
            counts["nodes compared"] += theirs.total()
            if ours != theirs:
                counts["differ"] += 1
                print(f"{path}: only in ast {list(theirs - ours)[:3]}, only in elr {list(ours - theirs)[:3]}")
    print(f"{title}: " + "; ".join(f"{count} {what}" for what, count in sorted(counts.items())))
    return counts["differ"]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("language", choices=LANGUAGES)
    parser.add_argument("specification")
    parser.add_argument("files", nargs="+", type=pathlib.Path)
    parser.add_argument("--elr", default=ROOT / "target/release/elr")
    parser.add_argument("--edits", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", help="a folder for the edited files")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    sys.setrecursionlimit(100_000)
    language = LANGUAGES[options.language]()
    differences = compare(options, language, options.files, "files")

    sound = [path for path in options.files if not language.complaint(path)]
    if not sound:
        sys.exit("the judge accepts none of the files, so there is nothing to edit")
    if isinstance(language, C):
        # A name that is a type in one scope only would make every edit look like a matter of typedef names.
        for path in sound:
            if language.is_rejected_knowing_typedefs(options, path):
                sys.exit(f"cannot tell the typedef names of {path}")
    pieces = [piece for path in sound for piece in language.pieces(path.read_text(encoding="utf-8-sig"))]
    generator = random.Random(options.seed)
    with tempfile.TemporaryDirectory() as folder:
        paths = []
        for number in range(options.edits):
            text = generator.choice(pieces)
            path = pathlib.Path(options.keep or folder, f"{number}{sound[0].suffix}")
            path.write_text(edited(text, list(language.tokens(text)), generator), encoding="utf-8")
            paths.append(path)
        differences += compare(options, language, paths, "edits") if paths else 0
    sys.exit(1 if differences else 0)


main()
