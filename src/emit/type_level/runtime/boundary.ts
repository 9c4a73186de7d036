// Between the types that people write and the machine's values. An argument is read by a
// description of its lambda type, and a result is converted by its own shape.
//
// A description is "Nat", "Int", "Bool", "String", "Unit", "function" or "any", or else one of
// ["list", element], ["deferred", value], ["tuple", fields], ["record", fields, a description of
// the other fields or 0] and ["data", constructors, name]. Fields are a tuple of [label, description], and
// constructors an interface from names to [position, fields].

/** Calls the export at an address, in the store that the top-level items have left. */
type $Call<Address, Name extends string, Parameters, Arguments> =
  $Tag<$Main> extends "finished"
    ? $Outcome<$Run<$InFields<Parameters, Arguments, `${Name}: `, $PassTo<Address>, $Tail<$Main>>>>
    : $Outcome<$Main>;

interface $PassTo<Address> {
  next: this extends $Given<infer Arguments, infer S>
    ? $Given<$Read<S, Address>, S> & $ApplyTo<Arguments, $Out<$Finish>>
    : never;
}

type $Outcome<Result> =
  Result extends [infer Ending, infer Value, infer _S]
    ? Ending extends "finished" ? Value : { error: Ending extends "failed" ? Value : $OutOfSteps }
    : never;

type $Output<Result> =
  Result extends [infer Ending, infer Message, [infer _Cells, infer _Free, infer Printed]]
    ? $Outcome<$Run<$Lines<Printed>>> extends infer Lines
      ? Ending extends "failed" ? { error: Message; output: Lines } : Lines
      : never
    : $Outcome<Result>;

interface $Lines<Text, Chunks = 0> {
  next: Text extends `${infer Line}\n${infer Rest}`
    ? $Lines<Rest, $Push<Chunks, [Line]>>
    : $Given<$Joined<Chunks>, 0> & $Finish;
}

/** Joins chunks of equal length. Each new length of tuple costs `tsc` time in proportion to it. */
type $Push<Chunks, Chunk extends unknown[]> =
  Chunks extends [infer Last extends unknown[], infer Earlier]
    ? Last["length"] extends Chunk["length"] ? $Push<Earlier, [...Last, ...Chunk]> : [Chunk, Chunks]
    : [Chunk, Chunks];

type $Joined<Chunks, Done extends unknown[] = []> =
  Chunks extends [infer Last extends unknown[], infer Earlier] ? $Joined<Earlier, [...Last, ...Done]> : Done;

/** Converts the value that it is given. */
interface $Out<K> {
  next: this extends $Given<infer Value, infer S>
    ? Value extends "[]" ? $Given<[], S> & K
      : Value extends `'${infer Text}` ? $Given<Text, S> & K
      : Value extends string ? $Given<$OutNumber<Value>, S> & K
      : Value extends boolean ? $Given<Value, S> & K
      : Value extends 0 ? $Given<undefined, S> & K
      : $Kind<Value> extends "function" ? $Given<"<function>", S> & K
      : $Tag<Value> extends "::" ? $OutElements<Value, 0, K, S>
      : $Tag<Value> extends "(" ? $OutElements<$Tail<Value>, 0, K, S>
      : $OutFields<$Tail<Value>, $Tag<Value> extends "{" ? unknown : $Field<"tag", $Tag<Value>>, K, S>
    : never;
}

type $FitsNumber<N> = $AtLeast<"1990474529917009", N>;

type $OutNumber<N> =
  $FitsNumber<$Size<N>> extends true
    ? $Written<N> extends `${infer Small extends number}` ? Small : never
    : $Written<N> extends `${infer Large extends bigint}` ? Large : never;

interface $OutElements<Parts, Chunks, K, S> {
  next: Parts extends [infer _Label, infer Value, infer Rest]
    ? $Given<Value, S> & $Out<$OutElement<Rest, Chunks, K>>
    : $Given<$Joined<Chunks>, S> & K;
}

interface $OutElement<Rest, Chunks, K> {
  next: this extends $Given<infer Value, infer S> ? $OutElements<Rest, $Push<Chunks, [Value]>, K, S> : never;
}

interface $OutFields<Parts, Done, K, S> {
  next: Parts extends [infer Label extends string, infer Value, infer Rest]
    ? $Given<Value, S> & $Out<$OutField<Label, Rest, Done, K>>
    : $Given<$Flat<Done>, S> & K;
}

interface $OutField<Label extends string, Rest, Done, K> {
  next: this extends $Given<infer Value, infer S> ? $OutFields<Rest, Done & $Field<Label, Value>, K, S> : never;
}

type $Field<Label extends string, Value> = { [_ in Label]: Value };

type $Flat<Fields> = Fields extends unknown ? { [Label in keyof Fields]: Fields[Label] } : never;

/** Reads an argument, or a part of one. `Where` names it in a message. */
interface $In<Type, Value, Where extends string, K, S> {
  next: $IsOneType<Value> extends false ? $Fail<`${Where} must be one literal type`, S>
    : Type extends "any" ? $In<$Guess<Value>, Value, Where, K, S>
    : Type extends "function" ? $Fail<`${Where} is a function, which cannot be passed as a type`, S>
    : Type extends keyof $Scalars<Value>
      ? $Scalars<Value>[Type] extends [infer Read] ? $Given<Read, S> & K : $Fail<`${Where} must be ${$Wanted[Type]}`, S>
    : Type extends ["deferred", infer Inner] ? $In<Inner, Value, Where, $Defer<K>, S>
    : Type extends ["list", infer Element]
      ? $LengthOf<Value> extends [infer Count]
        ? $InElements<Element, Value, Count, "[]", Where, K, S>
        : $Fail<`${Where} must be a tuple type`, S>
    : Type extends ["tuple", infer Fields extends unknown[]]
      ? $LengthOf<Value> extends $LengthOf<Fields>
        ? $InFields<Fields, Value, `${Where}.`, $Link<"(", 0, K>, S>
        : $Fail<`${Where} must be a tuple type of ${Fields["length"]} elements`, S>
    : Type extends ["record", infer Fields extends [string, unknown][], infer Others]
      ? $IsRecord<Value> extends true
        ? (Others extends 0 ? never : $Without<keyof Value, Fields[number][0]>) extends infer Keys
          ? $InFields<Fields, Value, `${Where}.`, $InOthers<Keys, Value, Where, K>, S>
          : never
        : $Fail<`${Where} must be an object type`, S>
    : Type extends ["data", infer Constructors, infer Name extends string]
      ? $Constructor<Constructors, Value> extends [infer Tag, [infer Position, infer Fields]]
        ? $InFields<Fields, Value, `${Where}.`, $Link<Tag, Position, K>, S>
        : $Fail<`${Where} must have the tag of a constructor of ${Name}`, S>
    : $Fail<`${Where} must be a literal, tuple or object type`, S>;
}

/** Whether a type is none of `any`, `never` and a union. */
type $IsOneType<Value, Whole = Value> =
  0 extends 1 & Value ? false
  : [Value] extends [never] ? false
  : (Value extends unknown ? [Whole] extends [Value] ? true : false : never) extends true ? true : false;

/** For each scalar type, `[the value]` if it is of that type. */
interface $Scalars<Value> {
  Nat: Value extends number | bigint ? $InDigits<Value, `${Value}`, ""> : 0;
  Int: Value extends number | bigint
    ? `${Value}` extends `-${infer Digits}` ? $InDigits<Value, Digits, "-"> : $InDigits<Value, `${Value}`, "">
    : 0;
  Bool: Value extends boolean ? [Value] : 0;
  String: Value extends string ? {} extends { [_ in Value]: 0 } ? 0 : [`'${Value}`] : 0;
  Unit: Value extends undefined ? [0] : 0;
}

type $InDigits<Value, Digits, Sign extends string> =
  $AllDigits<Digits> extends true
    ? [Value, $FitsNumber<$Reversed<Digits>>] extends [number, false] ? 0 : [`${Sign}${$Reversed<Digits>}`]
    : 0;

interface $Wanted {
  Nat: "a natural number: a number literal up to 2^53 - 1, or a bigint literal";
  Int: "a whole number: a number literal up to ±(2^53 - 1), or a bigint literal";
  Bool: "true or false";
  String: "a string literal";
  Unit: "undefined";
}

/** `[how many elements]`, for a tuple type of one length. */
type $LengthOf<Value> =
  Value extends readonly unknown[]
    ? $IsOneType<Value["length"]> extends true ? $Scalars<Value["length"]>["Nat"] : 0
    : 0;

type $IsRecord<Value> =
  Value extends readonly unknown[] | ((...all: never) => unknown) ? false
  : Value extends object ? string extends keyof Value ? false : keyof Value extends string ? true : false
  : false;

type $Without<Keys, Known> = Keys extends Known ? never : Keys;

type $Constructor<Constructors, Value> =
  Value extends { tag: infer Tag extends keyof Constructors }
    ? $IsOneType<Tag> extends true ? [Tag, Constructors[Tag]] : 0
    : 0;

/** The description for an argument whose lambda type is a variable. */
type $Guess<Value> =
  Value extends number | bigint ? "Int"
  : Value extends string ? "String"
  : Value extends boolean ? "Bool"
  : Value extends undefined ? "Unit"
  : Value extends readonly unknown[] ? ["list", "any"]
  : Value extends { tag: keyof $Constructors } ? ["data", $Constructors, "this program"]
  : $IsRecord<Value> extends true ? ["record", [], "any"]
  : 0;

/** Reads the first `Count` elements, from the last of them. */
interface $InElements<Type, Value, Count, Done, Where extends string, K, S> {
  next: Count extends "0" ? $Given<Done, S> & K
    : $Subtract<Count, "1"> extends infer Left
      ? $Reversed<Left> extends infer Index extends string
        ? $In<Type, $Element<Value, Index>, `${Where}.${Index}`, $InElement<Type, Value, Left, Done, Where, K>, S>
        : never
      : never;
}

type $Element<Value, Index> = Value extends { [key: string]: any } ? Value[Index & string] : never;

interface $InElement<Type, Value, Count, Done, Where extends string, K> {
  next: this extends $Given<infer Read, infer S>
    ? $InElements<Type, Value, Count, ["::", Read, Done], Where, K, S>
    : never;
}

interface $InFields<Fields, Value, Prefix extends string, K, S, Done = "[]"> {
  next: Fields extends [...infer Rest, [infer Label extends string, infer Type]]
    ? Label extends keyof Value
      ? $In<Type, Value[Label], `${Prefix}${Label}`, $InField<Label, Rest, Value, Prefix, Done, K>, S>
      : $Fail<`${Prefix}${Label} is missing`, S>
    : $Given<Done, S> & K;
}

interface $InField<Label, Rest, Value, Prefix extends string, Done, K> {
  next: this extends $Given<infer Read, infer S> ? $InFields<Rest, Value, Prefix, K, S, [Label, Read, Done]> : never;
}

/** Adds the fields called `Keys` to those that it is given, and makes the record. */
interface $InOthers<Keys, Value, Where extends string, K> {
  next: this extends $Given<infer Done, infer S>
    ? [Keys] extends [never] ? $Given<["{", 0, Done], S> & K
      : $OneOf<Keys> extends infer Key
        ? $InOthers<$Without<Keys, Key>, Value, Where, K> extends infer Then
          ? $InFields<[[Key, "any"]], Value, `${Where}.`, $MergeInto<Done, Then>, S>
          : never
        : never
    : never;
}

interface $MergeInto<Old, K> {
  next: this extends $Given<infer New, infer S> ? $Merge<Old, New, K, S> : never;
}

/** One member of a union: inference from overloads takes the last. */
type $OneOf<Union> =
  (Union extends unknown ? (overload: () => Union) => void : never) extends (overloads: infer All) => void
    ? All extends () => infer Last ? Last : never
    : never;

/** Makes a deferred expression of the value that it is given. */
interface $Defer<K> {
  next: this extends $Given<infer Value, infer S> ? $Given<$Constant<Value>, S> & K : never;
}

interface $Constant<Value> {
  next: this extends $Called<infer _Unit, infer K, infer S> ? $Given<Value, S> & K : never;
}
