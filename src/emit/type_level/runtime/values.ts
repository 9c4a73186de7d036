// `()` is 0, a Boolean is itself, and a function is an interface. All else that is no number or
// string is made of triples:
//
//   a list         "[]", or ["::", head, tail]
//   parts          "[]", or [label, value, parts]; the fields of a record are in order of name
//   a tuple        ["(", 0, parts], labelled "0", "1", …
//   a record       ["{", 0, parts]
//   a constructor  [name, its position as a number, parts], labelled "_0", "_1", …

type $Tag<Value> = Value extends [infer Tag, infer _Head, infer _Tail] ? Tag : never;

type $Head<Value> = Value extends [infer _Tag, infer Head, infer _Tail] ? Head : never;

type $Tail<Value> = Value extends [infer _Tag, infer _Head, infer Tail] ? Tail : never;

type $Part<Value, Label> = $Find<$Tail<Value>, Label>;

type $Find<Parts, Label> =
  Parts extends [infer Own, infer Value, infer Rest] ? Own extends Label ? Value : $Find<Rest, Label> : never;

type $Not<Value> = Value extends true ? false : true;

type $Same<A, B> = A extends B ? true : false;

/** Makes a triple that ends with what it is given. */
interface $Link<Tag, Head, K> {
  next: this extends $Given<infer Tail, infer S> ? $Given<[Tag, Head, Tail], S> & K : never;
}

interface $Extend<Parent, Fields, K, S> {
  next: $Merge<$Tail<Parent>, Fields, $Link<"{", 0, K>, S>;
}

/** The fields of both, in order. A new one hides an old one. */
interface $Merge<Old, New, K, S> {
  next: Old extends "[]" ? $Given<New, S> & K
    : New extends "[]" ? $Given<Old, S> & K
    : $CompareText<$Tag<Old>, $Tag<New>, $MergeInOrder<Old, New, K>, S>;
}

interface $MergeInOrder<Old, New, K> {
  next: this extends $Given<infer Order, infer S>
    ? Order extends "0"
      ? $Merge<$Tail<Old>, New, $Link<$Tag<Old>, $Head<Old>, K>, S>
      : $Merge<Order extends "1" ? $Tail<Old> : Old, $Tail<New>, $Link<$Tag<New>, $Head<New>, K>, S>
    : never;
}

/** `tsc` gives up on comparing deep types, so this walks them. `Later` holds the pairs still to do. */
interface $Equal<A, B, K, S, Later = 0> {
  next: A extends [infer Tag, infer Head, infer Tail]
    ? B extends [infer OtherTag, infer OtherHead, infer OtherTail]
      ? Tag extends OtherTag ? $Equal<Head, OtherHead, K, S, [Tail, OtherTail, Later]> : $Given<false, S> & K
      : $Given<false, S> & K
    : A extends B
      ? Later extends [infer X, infer Y, infer Rest] ? $Equal<X, Y, K, S, Rest> : $Given<true, S> & K
      : $Given<false, S> & K;
}

/** Gives 0, 1 or 2, for less, equal or greater. Only arguments from outside can differ in kind. */
interface $Compare<A, B, K, S> {
  next: $Kind<A> extends $Kind<B>
    ? A extends "[]" ? $Given<B extends "[]" ? "1" : "0", S> & K
      : B extends "[]" ? $Given<"2", S> & K
      : A extends [infer _Tag, infer Head, infer Tail] ? $Compare<Head, $Head<B>, $CompareNext<Tail, $Tail<B>, K>, S>
      : A extends `'${infer Text}` ? $CompareText<Text, $Bare<B>, K, S>
      : $Given<A extends B ? "1" : (A extends string ? $LessInt<A, B> : B) extends true ? "0" : "2", S> & K
    : $Fail<"cannot compare values of different types", S>;
}

/** Whether the order of two strings is one of `Wanted`. */
interface $TestText<A, B, Wanted, K, S> {
  next: $CompareText<$Bare<A>, $Bare<B>, $IsAmong<Wanted, K>, S>;
}

interface $IsAmong<Wanted, K> {
  next: this extends $Given<infer Order, infer S> ? $Given<$Same<Order, Wanted>, S> & K : never;
}

interface $CompareNext<A, B, K> {
  next: this extends $Given<infer Order, infer S>
    ? Order extends "1" ? $Compare<A, B, K, S> : $Given<Order, S> & K
    : never;
}

type $Kind<Value> =
  Value extends string ? Value extends "[]" ? "parts" : Value extends `'${string}` ? "string" : "number"
  : Value extends boolean ? "Boolean"
  : Value extends 0 ? "unit"
  : "next" extends keyof Value ? "function"
  : "parts";

type $ShowScalar<Value> =
  Value extends boolean ? `'${Value}` : Value extends 0 ? "'()" : Value extends "[]" ? "'[]" : `'${$Written<Value>}`;

interface $Display<Value, K, S> {
  next: Value extends `'${string}` ? $Given<Value, S> & K : $Show<Value, K, S>;
}

/** Adds a value to the string `Done`. */
interface $Show<Value, K, S, Done extends string = "'"> {
  next: Value extends `'${infer Text}` ? $Quote<Text, `${Done}"`, K, S>
    : $Kind<Value> extends "function" ? $Given<`${Done}<function>`, S> & K
    : Value extends [infer Tag extends string, infer _Head, infer Parts]
      ? Tag extends "::" ? $Given<`${Done}[`, S> & $ShowParts<Value, "", "]", K>
        : Tag extends "(" ? $Given<`${Done}(`, S> & $ShowParts<Parts, "", ")", K>
        : Tag extends "{" ? $Given<`${Done}{`, S> & $ShowParts<Parts, "", "}", K>
        : $Given<`${Done}${Tag}`, S> & $ShowArguments<Parts, "", K>
      : $Given<$Concat<Done, $ShowScalar<Value>>, S> & K;
}

interface $ShowParts<Parts, Comma extends string, Close extends string, K> {
  next: this extends $Given<infer Done extends string, infer S>
    ? Parts extends [infer Label extends string, infer Value, infer Rest]
      ? $Show<Value, $ShowParts<Rest, ", ", Close, K>, S, `${Done}${Comma}${Close extends "}" ? `${Label} = ` : ""}`>
      : $Given<`${Done}${Close}`, S> & K
    : never;
}

/** `Close` ends the argument before these. */
interface $ShowArguments<Parts, Close extends string, K> {
  next: this extends $Given<infer Done extends string, infer S>
    ? Parts extends [infer _Label, infer Value, infer Rest]
      ? $NeedsBrackets<Value> extends true
        ? $Show<Value, $ShowArguments<Rest, ")", K>, S, `${Done}${Close} (`>
        : $Show<Value, $ShowArguments<Rest, "", K>, S, `${Done}${Close} `>
      : $Given<`${Done}${Close}`, S> & K
    : never;
}

type $NeedsBrackets<Value> =
  $Kind<Value> extends "function" ? false
  : Value extends [infer Tag, infer _Head, infer Parts]
    ? Tag extends "::" | "(" | "{" ? false : $Not<$Same<Parts, "[]">>
    : $IsNegative<Value>;
