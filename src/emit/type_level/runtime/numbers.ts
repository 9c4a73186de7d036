// A number is the string of its decimal digits, the lowest first: 120 is "021". `tsc` remembers the
// result of each alias, so a column of digits is counted out in tuples only once.

type $Marks<Digit> = {
  "0": [];
  "1": [0];
  "2": [0, 0];
  "3": [0, 0, 0];
  "4": [0, 0, 0, 0];
  "5": [0, 0, 0, 0, 0];
  "6": [0, 0, 0, 0, 0, 0];
  "7": [0, 0, 0, 0, 0, 0, 0];
  "8": [0, 0, 0, 0, 0, 0, 0, 0];
  "9": [0, 0, 0, 0, 0, 0, 0, 0, 0];
}[Digit & $Digit];

type $Digit = "0" | "1" | "2" | "3" | "4" | "5" | "6" | "7" | "8" | "9";

/** How many marks there are, as `[units, tens]`. */
type $Count<Marks extends unknown[]> =
  `${Marks["length"]}` extends `${infer First}${infer Second}`
    ? Second extends "" ? [First, "0"] : [Second, First]
    : never;

type $Repeat<Marks extends unknown[], Times, Done extends unknown[] = []> =
  Times extends [0, ...infer Fewer] ? $Repeat<Marks, Fewer, [...Done, ...Marks]> : Done;

/** A + B × Times + Carry, for digits. */
type $SumColumn<A, B, Times, Carry> = $Count<[...$Marks<A>, ...$Repeat<$Marks<B>, $Marks<Times>>, ...$Marks<Carry>]>;

/** 9 + Kept + A − B, for digits. Kept is 1 unless the column before has borrowed. */
type $DifferenceColumn<A, B, Kept> =
  [...$Marks<"9">, ...$Marks<Kept>, ...$Marks<A>] extends [...$Marks<B>, ...infer Left] ? $Count<Left> : never;

type $Units<N> = N extends `${infer Units}${string}` ? Units : "0";

type $Tens<N> = N extends `${infer _Units}${infer Tens}` ? Tens : "";

type $Trimmed<N> = N extends `${infer Lower}0` ? $Trimmed<Lower> : N extends "" ? "0" : N;

type $Reversed<Digits, Done extends string = ""> =
  Digits extends `${infer First}${infer Rest}` ? $Reversed<Rest, `${First}${Done}`> : Done;

/** A + B × Times, where Times is a digit. */
type $AddTimes<A, B, Times, Carry = "0", Done extends string = ""> =
  `${B & string}${Carry & string}` extends "0" ? `${Done}${A & string}`
  : $SumColumn<$Units<A>, $Units<B>, Times, Carry> extends [infer Digit extends string, infer Next]
    ? $AddTimes<$Tens<A>, $Tens<B>, Times, Next, `${Done}${Digit}`>
    : never;

type $Add<A, B> = $AddTimes<A, B, "1">;

/** A − B, or "negative". */
type $Difference<A, B, Kept = "1", Done extends string = ""> =
  `${B & string}${Kept & string}` extends "1" ? $Trimmed<`${Done}${A & string}`>
  : A extends "" ? "negative"
  : $DifferenceColumn<$Units<A>, $Units<B>, Kept> extends [infer Digit extends string, infer Next]
    ? $Difference<$Tens<A>, $Tens<B>, Next, `${Done}${Digit}`>
    : never;

type $Subtract<A, B> = $Difference<A, B> extends infer Left ? Left extends "negative" ? "0" : Left : never;

type $Less<A, B> = $Difference<A, B> extends "negative" ? true : false;

type $AtLeast<A, B> = $Difference<A, B> extends "negative" ? false : true;

type $Multiply<A, B, Sum = "", Done extends string = ""> =
  B extends `${infer Digit}${infer Rest}`
    ? $AddTimes<Sum, A, Digit> extends infer Next ? $Multiply<A, Rest, $Tens<Next>, `${Done}${$Units<Next>}`> : never
    : $Trimmed<`${Done}${Sum & string}`>;

/** `[quotient, remainder]`, where the quotient is one digit. */
type $Fit<A, B, Times = "0"> =
  $Difference<A, B> extends infer Left ? Left extends "negative" ? [Times, A] : $Fit<Left, B, $Add<Times, "1">> : never;

/** `[quotient, remainder]`. The digits of the dividend come highest first, and B is not 0. */
type $LongDivision<Digits, B, Quotient extends string = "", Left extends string = ""> =
  Digits extends `${infer Digit}${infer Rest}`
    ? $Fit<$Trimmed<`${Digit}${Left}`>, B> extends [infer Times extends string, infer Next extends string]
      ? $LongDivision<Rest, B, `${Times}${Quotient}`, Next>
      : never
    : [Quotient, Left];

type $Divide<A, B> = $LongDivision<$Reversed<A>, B> extends [infer Quotient, infer _Left] ? $Trimmed<Quotient> : never;

type $Remainder<A, B> = $LongDivision<$Reversed<A>, B> extends [infer _Quotient, infer Left] ? Left : never;

/** The result takes the sign of `Sign`. */
interface $Power<Base, Exponent, K, S, Product = "1", Sign = "1"> {
  next: Exponent extends "0" ? $Given<Sign extends `-${string}` ? `-${Product & string}` : Product, S> & K
    : Exponent extends `${1 | 3 | 5 | 7 | 9}${string}`
      ? $Power<Base, $Subtract<Exponent, "1">, K, S, $Multiply<Product, Base>, Sign>
      : $Power<$Multiply<Base, Base>, $Divide<Exponent, "2">, K, S, Product, Sign>;
}

type $AllDigits<Text> = Text extends $Digit ? true : Text extends `${$Digit}${infer Rest}` ? $AllDigits<Rest> : false;

type $IsDigits<Text> = $AllDigits<$Bare<Text>>;

type $ParseDigits<Text> = $Trimmed<$Reversed<$Bare<Text>>>;
