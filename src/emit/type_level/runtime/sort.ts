// A stable merge sort. A run is "[]", or [key, element, run], in the order of the keys.

interface $Sort<Keys, Elements, K, S> {
  next: $Runs<Keys, Elements, $MergeAll<K>, S>;
}

/** A list of a run for each element. */
interface $Runs<Keys, Elements, K, S> {
  next: Keys extends [infer _Tag, infer Key, infer OtherKeys]
    ? Elements extends [infer _OtherTag, infer Element, infer Others]
      ? $Runs<OtherKeys, Others, $Link<"::", [Key, Element, "[]"], K>, S>
      : never
    : $Given<"[]", S> & K;
}

interface $MergeAll<K> {
  next: this extends $Given<infer Runs, infer S>
    ? Runs extends [infer _Tag, infer Run, infer Rest]
      ? Rest extends "[]" ? $DropKeys<Run, K, S> : $MergePairs<Runs, $MergeAll<K>, S>
      : $Given<"[]", S> & K
    : never;
}

interface $MergePairs<Runs, K, S> {
  next: Runs extends [infer _Tag, infer First, infer Rest]
    ? Rest extends [infer _NextTag, infer Second, infer Later]
      ? $MergeRuns<First, Second, $MergeLater<Later, K>, S>
      : $Given<Runs, S> & K
    : $Given<Runs, S> & K;
}

interface $MergeLater<Runs, K> {
  next: this extends $Given<infer Run, infer S> ? $MergePairs<Runs, $Link<"::", Run, K>, S> : never;
}

interface $MergeRuns<A, B, K, S> {
  next: A extends "[]" ? $Given<B, S> & K
    : B extends "[]" ? $Given<A, S> & K
    : $Compare<$Tag<A>, $Tag<B>, $TakeLesser<A, B, K>, S>;
}

interface $TakeLesser<A, B, K> {
  next: this extends $Given<infer Order, infer S>
    ? Order extends "2"
      ? $MergeRuns<A, $Tail<B>, $Link<$Tag<B>, $Head<B>, K>, S>
      : $MergeRuns<$Tail<A>, B, $Link<$Tag<A>, $Head<A>, K>, S>
    : never;
}

interface $DropKeys<Run, K, S> {
  next: Run extends [infer _Key, infer Element, infer Rest] ? $DropKeys<Rest, $Link<"::", Element, K>, S> : $Given<"[]", S> & K;
}
