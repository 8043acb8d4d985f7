// The nodes follow Python's `ast` module in name and shape. Names are NFKC-normalised, as CPython's are.

/** Offsets into `SourceFile.text`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

type Node<Kind extends string, Fields = unknown> = Span & { readonly kind: Kind } & Readonly<Fields>;

export type Block = readonly Statement[];

export type Statement =
  | FunctionDef
  | ClassDef
  | Import
  | ImportFrom
  | If
  | For
  | While
  | Try
  | With
  | Match
  | Raise
  | Node<"Assign", { targets: readonly Expression[]; value: Expression }>
  | Node<"AugAssign", { target: Expression; operator: BinaryOperator; value: Expression }>
  | Node<"AnnAssign", { target: Expression; annotation: Expression; value: Expression | undefined }>
  | Node<"TypeAlias", { name: string; typeParameters: readonly TypeParameter[]; value: Expression }>
  | Node<"Expr", { value: Expression }>
  | Node<"Return", { value: Expression | undefined }>
  | Node<"Delete", { targets: readonly Expression[] }>
  | Node<"Assert", { test: Expression; message: Expression | undefined }>
  | Node<"Global", { names: readonly string[] }>
  | Node<"Nonlocal", { names: readonly string[] }>
  | Node<"Pass">
  | Node<"Break">
  | Node<"Continue">;

/** Starts at `def` or `async`, below its decorators. `ParsedModule.bodyOf` parses the body. */
export type FunctionDef = Node<
  "FunctionDef",
  {
    name: string;
    isAsync: boolean;
    decorators: readonly Expression[];
    typeParameters: readonly TypeParameter[];
    parameters: readonly Parameter[];
    returns: Expression | undefined;
    body: Span;
  }
>;

export type ClassDef = Node<
  "ClassDef",
  {
    name: string;
    decorators: readonly Expression[];
    typeParameters: readonly TypeParameter[];
    bases: readonly Expression[];
    keywords: readonly Keyword[];
    body: Block;
  }
>;

export type Import = Node<"Import", { names: readonly Alias[]; isLazy: boolean }>;
/** `module` is empty in `from . import x`. A star import has one alias, named `*`. */
export type ImportFrom = Node<
  "ImportFrom",
  { module: string; level: number; names: readonly Alias[]; isLazy: boolean }
>;
export type If = Node<"If", { test: Expression; body: Block; orElse: Block }>;
export type For = Node<
  "For",
  { target: Expression; iterable: Expression; body: Block; orElse: Block; isAsync: boolean }
>;
export type While = Node<"While", { test: Expression; body: Block; orElse: Block }>;
export type Try = Node<
  "Try",
  { body: Block; handlers: readonly ExceptHandler[]; orElse: Block; finalBody: Block; isStar: boolean }
>;
export type With = Node<"With", { items: readonly WithItem[]; body: Block; isAsync: boolean }>;
export type Match = Node<"Match", { subject: Expression; cases: readonly MatchCase[] }>;
export type Raise = Node<"Raise", { exception: Expression | undefined; cause: Expression | undefined }>;

export interface Alias extends Span {
  readonly name: string;
  readonly asName: string | undefined;
}

export interface Parameter extends Span {
  readonly name: string;
  readonly role: "positional-only" | "positional" | "rest" | "keyword-only" | "keywords";
  readonly annotation: Expression | undefined;
  readonly default: Expression | undefined;
}

export interface TypeParameter extends Span {
  readonly name: string;
  readonly bound: Expression | undefined;
  readonly default: Expression | undefined;
}

/** `name` is undefined for `**value`. */
export interface Keyword extends Span {
  readonly name: string | undefined;
  readonly value: Expression;
}

export interface ExceptHandler extends Span {
  readonly type: Expression | undefined;
  readonly name: string | undefined;
  readonly body: Block;
}

export interface WithItem {
  readonly context: Expression;
  readonly target: Expression | undefined;
}

export interface MatchCase {
  readonly pattern: Pattern;
  readonly guard: Expression | undefined;
  readonly body: Block;
}

export type Pattern =
  /** Also stands for `None`, `True` and `False`. */
  | Node<"MatchValue", { value: Expression }>
  | Node<"MatchSequence", { patterns: readonly Pattern[] }>
  | Node<"MatchMapping", { keys: readonly Expression[]; patterns: readonly Pattern[]; rest: string | undefined }>
  /** The last patterns belong to `keywords`, in order. */
  | Node<"MatchClass", { class: Expression; patterns: readonly Pattern[]; keywords: readonly string[] }>
  | Node<"MatchStar", { name: string | undefined }>
  | Node<"MatchAs", { pattern: Pattern | undefined; name: string | undefined }>
  | Node<"MatchOr", { patterns: readonly Pattern[] }>;

export type BinaryOperator = "+" | "-" | "*" | "/" | "//" | "%" | "**" | "@" | "<<" | ">>" | "&" | "|" | "^";
export type UnaryOperator = "not" | "+" | "-" | "~";
export type ComparisonOperator = "==" | "!=" | "<" | "<=" | ">" | ">=" | "is" | "is not" | "in" | "not in";

export type Expression =
  | Name
  | Attribute
  | Call
  | Lambda
  | Comprehension
  | JoinedStr
  /** `None`, a bool, a str, or an int that a JavaScript number holds exactly. */
  | Node<"Constant", { value: null | boolean | string | number }>
  /** A constant whose value is not kept. The `str` is one with a `\N{...}` escape. */
  | Node<"OpaqueConstant", { type: "int" | "float" | "complex" | "bytes" | "str" | "ellipsis" }>
  | Node<"List" | "Tuple" | "Set", { elements: readonly Expression[] }>
  /** A key is undefined for `**value`. */
  | Node<"Dict", { keys: readonly (Expression | undefined)[]; values: readonly Expression[] }>
  | Node<"Subscript", { value: Expression; index: Expression }>
  | Node<"Slice", { lower: Expression | undefined; upper: Expression | undefined; step: Expression | undefined }>
  | Node<"Starred", { value: Expression }>
  | Node<"BoolOp", { operator: "and" | "or"; values: readonly Expression[] }>
  | Node<"BinOp", { left: Expression; operator: BinaryOperator; right: Expression }>
  | Node<"UnaryOp", { operator: UnaryOperator; operand: Expression }>
  | Node<"Compare", { left: Expression; operators: readonly ComparisonOperator[]; comparators: readonly Expression[] }>
  | Node<"IfExp", { test: Expression; body: Expression; orElse: Expression }>
  | Node<"NamedExpr", { target: Name; value: Expression }>
  | Node<"Await" | "Yield" | "YieldFrom", { value: Expression | undefined }>;

export type Name = Node<"Name", { id: string }>;
/** `nameStart` is where the attribute's own name begins: tracebacks give that line. */
export type Attribute = Node<"Attribute", { value: Expression; name: string; nameStart: number }>;
export type Call = Node<"Call", { callee: Expression; args: readonly Expression[]; keywords: readonly Keyword[] }>;
export type Lambda = Node<"Lambda", { parameters: readonly Parameter[]; body: Expression }>;

/** In a `DictComp`, `element` is the key and `value` the value; `{**d for d in ds}` has no `value`. */
export type Comprehension = Node<
  "ListComp" | "SetComp" | "DictComp" | "GeneratorExp",
  { element: Expression; value: Expression | undefined; clauses: readonly ComprehensionClause[] }
>;

export interface ComprehensionClause {
  readonly target: Expression;
  readonly iterable: Expression;
  readonly conditions: readonly Expression[];
  readonly isAsync: boolean;
}

/** An f-string or a t-string. */
export type JoinedStr = Node<"JoinedStr", { parts: readonly (string | FormattedValue)[]; isTemplate: boolean }>;

export interface FormattedValue {
  readonly value: Expression;
  readonly conversion: "r" | "s" | "a" | undefined;
  readonly format: readonly (string | FormattedValue)[] | undefined;
}
