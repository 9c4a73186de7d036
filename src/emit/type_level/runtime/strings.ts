// A string is its text after a `'`, which tells it from a number. Whatever walks a string is a
// state of the machine, so that its length meets no recursion limit.

type $Bare<Text> = Text extends `'${infer Bare}` ? Bare : never;

type $Concat<A, B> = `${A & string}${$Bare<B>}`;

type $Has<Text, Part> = Text extends `${string}${Part & string}${string}` ? true : false;

type $Contains<Part, Text> = $Has<$Bare<Text>, $Bare<Part>>;

/** `[first character, other characters]`, or 0. A pattern takes one UTF-16 code unit at a time. */
type $Uncons<Text> =
  Text extends `'${infer Unit}${infer Rest}`
    ? [$Has<$HighSurrogates, Unit>, Rest] extends [true, `${infer Low}${infer Others}`]
      ? [`'${Unit}${Low}`, `'${Others}`]
      : [`'${Unit}`, `'${Rest}`]
    : 0;

interface $Length<Text, K, S, Count = "0"> {
  next: $Uncons<Text> extends [infer _First, infer Rest] ? $Length<Rest, K, S, $Add<Count, "1">> : $Given<Count, S> & K;
}

interface $Chars<Text, K, S> {
  next: $Uncons<Text> extends [infer First, infer Rest] ? $Chars<Rest, $Link<"::", First, K>, S> : $Given<"[]", S> & K;
}

interface $Split<Separator, Text, K, S> {
  next: $Bare<Text> extends `${infer Piece}${$Bare<Separator>}${infer Rest}`
    ? $Split<Separator, `'${Rest}`, $Link<"::", `'${Piece}`, K>, S>
    : $Given<["::", Text, "[]"], S> & K;
}

interface $Trim<Text, K, S> {
  next: Text extends `'${$Space}${infer Rest}` ? $Trim<`'${Rest}`, K, S>
    : Text extends `'${infer Rest}${$Space}` ? $Trim<`'${Rest}`, K, S>
    : $Given<Text, S> & K;
}

/** A position below zero is at the start. */
interface $Slice<From, Below, Text, K, S, At = "0", Done = "'"> {
  next: [$LessInt<At, Below>, $Uncons<Text>] extends [true, [infer First, infer Rest]]
    ? $Slice<From, Below, Rest, K, S, $Add<At, "1">, $LessInt<At, From> extends true ? Done : $Concat<Done, First>>
    : $Given<Done, S> & K;
}

interface $Search<Part, Text, K, S> {
  next: Part extends "'" ? $Given<"0", S> & K
    : $Bare<Text> extends `${infer Before}${$Bare<Part>}${string}` ? $Length<`'${Before}`, K, S>
    : $Given<$SubtractInt<"0", "1">, S> & K;
}

interface $Words<Text, K, S, Word = "'"> {
  next: $Uncons<Text> extends [infer First, infer Rest]
    ? First extends `'${$Space}`
      ? $Words<Rest, Word extends "'" ? K : $Link<"::", Word, K>, S>
      : $Words<Rest, K, S, $Concat<Word, First>>
    : $Given<Word extends "'" ? "[]" : ["::", Word, "[]"], S> & K;
}

type $Lower<Text> = Lowercase<Text & string>;

type $Upper<Text> = Uppercase<Text & string>;

/** Orders two bare texts by their first different code units. */
interface $CompareText<A, B, K, S> {
  next: A extends B ? $Given<"1", S> & K
    : A extends `${infer X}${infer RestOfA}`
      ? B extends `${infer Y}${infer RestOfB}`
        ? X extends Y ? $CompareText<RestOfA, RestOfB, K, S>
          : $Precedes<X, Y> extends true ? $Given<"0", S> & K
          : $Precedes<Y, X> extends true ? $Given<"2", S> & K
          : $Fail<`cannot put the names ${A} and ${B} in order`, S>
        : $Given<"2", S> & K
      : $Given<"0", S> & K;
}

type $Precedes<X extends string, Y extends string> =
  $Alphabet extends `${string}${X}${string}${Y}${string}` ? true : false;

/** Adds bare text to `Done` with escapes, and then the closing quote. */
interface $Quote<Text extends string, Done extends string, K, S> {
  next: $Has<Text, keyof $Escapes> extends false ? $Given<`${Done}${Text}"`, S> & K
    : Text extends `${infer Unit}${infer Rest}`
      ? $Quote<Rest, `${Done}${Unit extends keyof $Escapes ? $Escapes[Unit] : Unit}`, K, S>
      : never;
}
