// An Int below zero is "-" and then the digits of its size: -120 is "-021". No other number has a sign.

type $Size<N> = N extends `-${infer Size}` ? Size : N;

type $IsNegative<N> = N extends `-${string}` ? true : false;

type $Negate<N> = N extends `-${infer Size}` ? Size : N extends "0" ? N : `-${N & string}`;

/** N, or its negative if just one of A and B is below zero. */
type $SignedAs<A, B, N> = $IsNegative<A> extends $IsNegative<B> ? N : $Negate<N>;

/** A − B, for two sizes. */
type $Gap<A, B> = $Difference<A, B> extends infer Left ? Left extends "negative" ? $Negate<$Difference<B, A>> : Left : never;

type $AddInt<A, B> =
  A extends `-${infer X}`
    ? B extends `-${infer Y}` ? $Negate<$Add<X, Y>> : $Gap<B, X>
    : B extends `-${infer Y}` ? $Gap<A, Y> : $Add<A, B>;

type $SubtractInt<A, B> = $AddInt<A, $Negate<B>>;

type $MultiplyInt<A, B> = $SignedAs<A, B, $Multiply<$Size<A>, $Size<B>>>;

type $RemainderInt<A, B> =
  $SignedAs<A, "0", $Remainder<$Size<A>, $Size<B>>> extends infer Left
    ? Left extends "0" ? Left : $IsNegative<A> extends $IsNegative<B> ? Left : $AddInt<Left, B>
    : never;

type $DivideInt<A, B> = $SignedAs<A, B, $Divide<$Size<$SubtractInt<A, $RemainderInt<A, B>>>, $Size<B>>>;

type $LessInt<A, B> =
  A extends `-${infer X}` ? B extends `-${infer Y}` ? $Less<Y, X> : true : B extends `-${string}` ? false : $Less<A, B>;

type $AtLeastInt<A, B> = $Not<$LessInt<A, B>>;

interface $PowerInt<Base, Exponent, K, S> {
  next: $Power<$Size<Base>, Exponent, K, S, "1", Exponent extends `${1 | 3 | 5 | 7 | 9}${string}` ? Base : "1">;
}

/** A number as people write it. */
type $Written<N> = N extends `-${infer Size}` ? `-${$Reversed<Size>}` : $Reversed<N>;
