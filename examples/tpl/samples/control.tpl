print (if (1 < 2) "yes" else unknown)                           --> yes
print [true ==> 1, false ==> unknown, false ? 1 # true ? 2 # 3] --> [1, false, 2]
n := 0
while (n < 2) (n <- n + 1; print n)                             --> 1; 2
do (print "once") while false                                   --> once
for n in ["a", "b"] (print n)                                   --> a; b
print [let {n : 5} (n * 2), let [["m", 3]] (m + n), n]          --> [10, 5, 2]
let {m : 1} (n <- n + m)
print n                                                         --> 3
name n := switch n [1 => "one", 2 => "two", else => "many"]
print (map name [2, 7])                                         --> ["two", "many"]
print (typecase [] ["number" => unknown, "list" => "a list"])   --> a list
cond [n < 0 => unknown, n = 3 => "three", unknown => unknown]   --> three
